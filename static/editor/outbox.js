// Entries that the server has not yet acknowledged. They outlive a lost connection and a closed tab.
//
// An entry is an `Edit` (editor/messages.py) with its `label`, and the `title` and `kind` of its sheet.
// `refused` says why the whole sheet takes nothing for now; such an entry is sent again and again.
// `held` is a conflict, which waits for the person to decide.

const PREFIX = `stacktest:${document.body.dataset.person}:`;

function storedKeys(prefix) {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

// How many entries are kept for each sheet, by its address.
export function countsBySheet() {
  const counts = new Map();
  for (const key of storedKeys(PREFIX)) {
    const url = key.slice(PREFIX.length).split(":")[0];
    counts.set(url, (counts.get(url) ?? 0) + 1);
  }
  return counts;
}

let clock = 0;

export class Outbox {
  // Each entry has a storage key of its own, so that two tabs on one sheet do not erase each other's.
  constructor(url) {
    this.url = url;
    this.prefix = `${PREFIX}${url}:`;
    this.entries = new Map();
    this.durable = true;
    this.#store(() => {
      for (const key of storedKeys(this.prefix)) this.entries.set(key, JSON.parse(localStorage.getItem(key)));
    });
    this.#upgrade();
  }

  // In the order in which they were first typed.
  get all() {
    return [...this.entries.values()].sort((one, other) => (one.order ?? 0) - (other.order ?? 0));
  }

  get toSend() {
    return this.all.filter((entry) => !entry.held);
  }

  get pending() {
    return this.all.filter((entry) => !entry.held && !entry.refused);
  }

  get stuck() {
    return this.all.filter((entry) => entry.held || entry.refused);
  }

  find(entry) {
    return this.entries.get(this.#key(entry));
  }

  findHeld(path) {
    return this.all.findLast((entry) => entry.held && entry.path === path);
  }

  put(entry) {
    entry.order ??= clock = Math.max(clock + 1, Date.now() * 1000);
    this.entries.set(this.#key(entry), entry);
    this.#store(() => localStorage.setItem(this.#key(entry), JSON.stringify(entry)));
  }

  drop(entry) {
    const key = this.#key(entry);
    const text = this.entries.get(key)?.text;
    this.entries.delete(key);
    // Another tab may have typed on in that cell.
    this.#store(() => JSON.parse(localStorage.getItem(key))?.text === text && localStorage.removeItem(key));
  }

  replace(entry, next) {
    this.drop(entry);
    this.put(next);
  }

  // Release 0.1.0 named rows by position, with a `layout`. What it held goes to the server to be judged afresh.
  #upgrade() {
    for (const entry of this.all.filter((each) => each.layout !== undefined && each.held)) {
      const freed = { ...entry, label: entry.held.label, held: undefined };
      if (entry.held.label && !this.find(freed)) this.replace(entry, freed);
      else if (entry.held.label) this.replace(entry, { ...entry, label: entry.held.label, held: { why: entry.held.why } });
    }
  }

  // A cell has one entry on its way at most, but a held one never takes another's place.
  #key({ path, layout, held, order }) {
    return `${this.prefix}${layout === undefined ? "" : `${layout}:`}${path}${held ? `:held${order ?? ""}` : ""}`;
  }

  #store(act) {
    try {
      act();
    } catch {
      this.durable = false;
    }
  }
}
