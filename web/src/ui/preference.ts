import { type Signal, signal } from "@preact/signals";

/** A text that the browser remembers, where it is allowed to. */
export function preference(name: string, usual: string): Signal<string> {
  const key = `iolab.${name}`;
  const value = signal(usual);
  try {
    const store = localStorage;
    value.value = store.getItem(key) ?? usual;
    value.subscribe((text) => (text === usual ? store.removeItem(key) : store.setItem(key, text)));
  } catch {
    // Storage is blocked, so it lasts as long as the page.
  }
  return value;
}
