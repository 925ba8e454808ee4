/** The address's fragment says what is shown: "#/ports/1/2/parameters". */
import { signal } from "@preact/signals";

import { dismissRefusals } from "../ui/messages";

function current(): string[] {
  return location.hash.split("/").slice(1).filter(Boolean);
}

export const route = signal(current());

addEventListener("hashchange", () => {
  dismissRefusals();
  route.value = current();
});

export function href(...segments: (string | number)[]): string {
  return `#/${segments.join("/")}`;
}

export function go(address: string): void {
  location.hash = address;
}

/** Without a step in the history, as for a tab. */
export function replace(address: string): void {
  history.replaceState(null, "", address);
  dismissRefusals();
  route.value = current();
}
