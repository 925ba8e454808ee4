import { spawn } from "node:child_process";
import { once } from "node:events";

import type { Locator, Page } from "@playwright/test";

import { download, enter, expect, IOLAB, TANK_SENSOR, test } from "./harness";
import { benchOf, button, card, field, openPanel } from "./testers";

const MARKUP = "<img src=x onerror=alert(1)>";

async function choose(opener: Locator, path: string): Promise<void> {
  const [chooser] = await Promise.all([opener.page().waitForEvent("filechooser"), opener.click()]);
  await chooser.setFiles(path);
}

function toggle(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole("switch", { name, exact: true }).click();
}

test("General, and saved settings", async ({ page, gateway }) => {
  const master = await openPanel(page, gateway, "general");
  const device = card(page, "Device");
  const vendor = field(device, "Vendor ID");
  await vendor.fill("0x10000");
  await expect(device).toContainText("Enter 0 to 0xFFFF");
  await expect(button(device, "Apply")).toBeDisabled();
  await field(device, "Rate").selectOption("COM3");
  await enter(vendor, "888");
  await expect(master).toContainText(/0x0378.*COM3/);
  await enter(field(page, "Compatible device ID"), "0x1234");
  await expect(card(page, "Compatible devices")).toContainText("0x001234");

  await button(page, "Save settings").click();
  await field(page, "Remark").fill(MARKUP);
  const saved = gateway.file("saved.xml", await download(button(page, "Save")));
  await button(page, "Reset").click();
  await button(page.getByRole("dialog"), "Reset").click();
  await expect(vendor).toHaveValue("0xFDE8");
  await choose(button(page, "Load settings"), gateway.file("other.xml", "<Other/>"));
  await expect(page.getByRole("alert")).toContainText("other.xml");
  await choose(button(page, "Load settings"), saved);
  await expect(page.getByText(`saved.xml is loaded: ${MARKUP}`)).toBeVisible();
  await expect(vendor).toHaveValue("0x0378");
});

test("ISDU and Data Storage", async ({ page, gateway }) => {
  await openPanel(page, gateway, "isdu");
  const dialog = page.getByRole("dialog");
  await button(page, "New index").click();
  await enter(field(dialog, "Index"), "3");
  await expect(dialog.getByRole("alert")).toContainText("Index");
  await field(dialog, "Index").fill("64");
  await field(dialog, "Length").fill("8");
  await enter(field(dialog, "Value"), "9007199254740993");
  const details = card(page, "Index 64");
  await expect(field(details, "Value")).toHaveValue("9007199254740993");
  await button(details, "Read").click();
  await expect(field(details, "Octets on the wire")).toHaveValue("00 20 00 00 00 00 00 01");
  await field(details, "Octets on the wire").fill("01");
  await button(details, "Write").click();
  await expect(details.getByRole("alert")).toContainText("0x8034");

  await button(page, "New index").click();
  await field(dialog, "Index").fill("65");
  await field(dialog, "Type").selectOption("RecordT");
  await button(dialog, "Create").click();
  await button(page, "New item").click();
  await field(dialog, "Subindex").fill("1");
  await field(dialog, "Type").selectOption("StringT");
  await enter(field(dialog, "Value"), MARKUP);
  await expect(page.getByRole("table", { name: "Items" })).toContainText(MARKUP);

  await page.getByRole("tab", { name: "ISDU" }).press("ArrowRight");
  const list = card(page, "Index list");
  await enter(field(list, "Index"), "65");
  await expect(list.getByRole("listitem")).toHaveText(["65"]);
  await enter(field(list, "Index"), "64");
  await button(list, "Remove 65").click();
  await expect(list.getByRole("listitem")).toHaveText(["64"]);
  await toggle(page, "Back up and restore");
  await expect(card(page, "The master's backup")).toContainText("00 20 00 00 00 00 00 01");
  await enter(field(page, "Size"), "4000");
  await expect(card(page, "Index 3")).toContainText("4,000 octets");

  await page.getByRole("tab", { name: "ISDU" }).click();
  await choose(button(page, "Take an IODD"), TANK_SENSOR);
  await expect(page.getByRole("table", { name: "Parameters" })).toContainText("iolab");
});

test("Events and Hardware", async ({ page, gateway }) => {
  const master = await openPanel(page, gateway, "events");
  await enter(field(page, "Code"), "0x4210");
  await expect(master).toContainText("Warning");
  await field(page, "Mode").selectOption("SingleShot");
  for (const code of ["0x1811", "0x1812"]) {
    await field(page, "Code").fill(code);
    await button(page, "Add to the queue").click();
  }
  await button(page, "Send all").click();
  await expect(card(page, "Events at the master")).toContainText(/0x4210.*0x1811.*0x1812/);

  await page.getByRole("tab", { name: "Hardware" }).click();
  const load = card(page, "Load on 1L+");
  await enter(field(load, "Set current"), "400");
  await expect(field(load, "Measured")).toHaveText("400 mA");
  await enter(field(load, "Set current"), "600");
  await expect(master).toContainText("0x1807");
  await toggle(load, "1L+ on");
  await expect(master).toContainText("Operate");
  await page.getByRole("img", { name: "Measured currents" }).press("+");
  await button(page, "Reset zoom").click();
});

test("changes arrive in order, and what is typed meanwhile stays", async ({ page, gateway }) => {
  const master = await openPanel(page, gateway, "simulation");
  let release: () => void = () => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/calls", async (route) => {
    if (route.request().postData()?.includes('"Data":"11"')) await released;
    await route.continue();
  });
  const data = field(page, "Input data");
  await enter(data, "11");
  await enter(data, "22");
  await data.fill("33");
  release();
  await expect(master).toContainText("Inputs22");
  await expect(data).toHaveValue("33");
  await data.press("Enter");
  await expect(master).toContainText("Inputs33");
});

test("Simulation and Traces", async ({ page, gateway }) => {
  const master = await openPanel(page, gateway, "simulation");
  await enter(field(page, "Input data"), "a5");
  await expect(master).toContainText("InputsA5");
  await enter(field(page, "Row 1"), MARKUP);
  await expect(button(page, "Show")).toBeDisabled();
  await expect(field(page, "Row 1")).toHaveValue(MARKUP);
  await toggle(page, "LED 2");
  await expect(page.getByRole("switch", { name: "LED 2" })).toBeChecked();
  await toggle(page, "Output pin 3");
  await expect(page.getByRole("img", { name: "Input pin 3 is high" })).toBeVisible();
  await enter(field(page, "Count"), "2");
  await expect(master).toContainText("Retries2Links lost0");
  await page.getByRole("radio", { name: "Unplug" }).check();
  await button(page, "Inject").click();
  await expect(master).toContainText("Links lost1");
  await button(page, "Plug in again").click();
  await expect(master).toContainText("Operate");

  await page.getByRole("tab", { name: "Traces" }).click();
  await field(page, "Protocol").selectOption("Off");
  await button(page, "Read").click();
  await field(page, "Filter the records").fill("fault");
  await expect(page.getByRole("cell", { name: "WrongChecksum" })).toHaveCount(2);
  await button(page, "Analyze").click();
  await expect(page.getByRole("tab", { name: "Test device on port 1" })).toBeVisible();
});

test("a chain on a pty is scanned, connected, renamed and lost", async ({ page, gateway }) => {
  const chain = spawn(IOLAB, ["tester", "serve", "--pty", "--devices", "2"]);
  try {
    const url = /\/dev\/\S+/.exec(String(await once(chain.stdout, "data")))?.[0] ?? "";
    // Long for a busy machine, but a read of the old ID that crosses the renaming waits it out.
    await gateway.open("testers", ...benchOf(gateway, [`${url}?timeout=5s`]));
    await enter(field(page, "Address"), gateway.file("notes.txt", "mine"));
    await expect(page.getByRole("alert")).toContainText("is not a serial port on offer");
    await button(page, "Scan").click();
    const offered = page.getByRole("table", { name: "Ports on offer" });
    await expect(offered).toContainText("2 devices: Tester 1, Tester 2");
    await button(offered, "Connect").click();
    await page.getByRole("link", { name: "Tester 2" }).click();
    await button(page, "Rename").click();
    await field(page, "ID on the chain").fill("7");
    await enter(field(page, "Name"), MARKUP);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(MARKUP);
    await expect(card(page, "At the device")).toContainText("OPERATE");
    await button(page, "Sync clock").click();
    await expect(page.getByText("The clock is set")).toBeVisible();
    chain.kill();
    await expect(page.getByText("The connection to this device is lost")).toBeVisible();

    await page.getByRole("link", { name: "Test devices" }).click();
    await button(page, "Disconnect").click();
    await button(page, "Plug one into port 2").click();
    await page.getByRole("link", { name: "Open the port" }).click();
    await button(page, "Panels").click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Test device on port 2");
  } finally {
    chain.kill();
  }
});
