// A cell's path is "sheet.field" or, in a table, "sheet.table.row.column", where the row is named by its id.

export function parsePath(path) {
  const [, table, row, column] = path.match(/^(\w+\.\w+)\.([\w-]+)\.(\w+)$/) ?? [];
  return { table, row, column };
}

// A name for some new rows, whose ids are "batch-0", "batch-1" and so on.
export function newBatch() {
  return [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
}

// `joined` gives, by "table.id", the id that a new row turned out to have.
export function afterJoining(path, joined) {
  const { table, row, column } = parsePath(path);
  return joined[`${table}.${row}`] ? `${table}.${joined[`${table}.${row}`]}.${column}` : path;
}
