/** What the tests of the test device's panels and of the editor share. */
import type { Locator, Page } from "@playwright/test";

import { expect, type Gateway } from "./harness";

/** A bench with a test device on port 1. This machine's own serial ports are never on offer. */
export function benchOf(gateway: Gateway, offered: string[] = []): string[] {
  const masters = [{ ports: [{ port: 1, device: { kind: "tester" } }] }];
  const testers = { ports: offered, serialPorts: false };
  return ["--bench", gateway.file("bench.json", JSON.stringify({ version: 1, masters, testers }))];
}

export function card(page: Page, name: string): Locator {
  return page.getByRole("region", { name, exact: true });
}

export function button(within: Page | Locator, name: string): Locator {
  return within.getByRole("button", { name, exact: true });
}

export function field(within: Page | Locator, name: string): Locator {
  return within.getByLabel(name, { exact: true });
}

/** Gives the card that shows the effect at the master. */
export async function openPanel(page: Page, gateway: Gateway, panel: string): Promise<Locator> {
  await gateway.open(`testers/port-1-1/${panel}`, ...benchOf(gateway));
  const master = card(page, "At the master");
  await expect(master).toContainText("Operate");
  return master;
}
