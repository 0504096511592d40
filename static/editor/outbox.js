// Entries that the server has not yet acknowledged. They outlive a lost connection and a closed tab.

export class Outbox {
  // Each entry has a storage key of its own, so that two tabs on one sheet do not erase each other's.
  constructor(prefix) {
    this.prefix = prefix;
    this.entries = new Map();
    this.durable = true;
    this.#store(() => {
      for (const key of Object.keys(localStorage).filter((key) => key.startsWith(prefix))) {
        this.entries.set(key, JSON.parse(localStorage.getItem(key)));
      }
    });
  }

  get edits() {
    return [...this.entries.values()].filter((entry) => !entry.held);
  }

  // Entries that were turned down, and wait for the person to decide.
  get held() {
    return [...this.entries.values()].filter((entry) => entry.held);
  }

  find(path, layout) {
    return this.entries.get(this.#key({ path, layout }));
  }

  put(entry) {
    this.entries.set(this.#key(entry), entry);
    this.#store(() => localStorage.setItem(this.#key(entry), JSON.stringify(entry)));
  }

  drop(entry) {
    this.entries.delete(this.#key(entry));
    this.#store(() => localStorage.removeItem(this.#key(entry)));
  }

  #key({ path, layout, held }) {
    return `${this.prefix}${layout}:${path}${held ? ":held" : ""}`;
  }

  #store(act) {
    try {
      act();
    } catch {
      this.durable = false;
    }
  }
}
