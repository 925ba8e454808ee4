import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { download, drop, expect, type Gateway, IOLAB, TANK_SENSOR, test } from "./harness";

interface Decoded {
  mSequences: number;
  violations: { time: number; rule: string }[];
}

function decode(path: string): Decoded {
  return JSON.parse(execFileSync(IOLAB, ["trace", "decode", path, "--json"]).toString()) as Decoded;
}

/** Five minutes of the tank sensor, with the checksums of two late replies spoilt. */
function damagedCapture(gateway: Gateway): string {
  const path = gateway.file("tank.txt", "");
  execFileSync(IOLAB, ["sim", TANK_SENSOR, "--duration", "5min", "--trace", path]);
  const text = readFileSync(path, "utf8").replace(/^((?:100|250)\.000\d+ .* )2D$/gm, "$12C");
  return gateway.file("tank.txt", text);
}

test("a dropped capture is shown, with its violations", async ({ page, gateway }) => {
  const capture = damagedCapture(gateway);
  const { violations } = decode(capture);
  const times = violations.map(({ time }) => time.toFixed(6));
  expect(new Set(times).size).toBeGreaterThan(1);

  await gateway.open("traces", TANK_SENSOR);
  const zone = page.getByRole("group", { name: "Drop a capture" });
  await drop(zone, gateway.file("letter.txt", "Dear reader,\n"));
  await expect(page.getByRole("alert")).toContainText("letter.txt");
  await drop(zone, capture);
  const view = page.getByRole("region", { name: "tank.txt" });
  await expect(view).toContainText(`${violations.length} violations`);
  await expect(view).toContainText("DeviceTank Sensor");

  const selected = page.locator("tr[aria-selected=true]");
  await page.getByRole("checkbox", { name: "M-sequences" }).check();
  await page.getByRole("button", { name: "Previous violation" }).click();
  await expect(selected).toContainText(times.at(-1) ?? "");
  await expect(selected).toBeInViewport();
  await page.getByRole("button", { name: "Next violation" }).click();
  await expect(selected).toContainText(times[0] ?? "");
  await expect(page.getByRole("complementary")).toContainText(`Rule${violations[0]?.rule ?? ""}`);
  expect(await view.getByRole("row").count()).toBeLessThan(50);

  await page.getByRole("group", { name: "Records" }).press("End");
  await expect(selected).toContainText(/^(299\.9|300\.)/);
  const timeline = page.getByRole("img", { name: "Timeline" });
  await timeline.click();
  await expect(selected).toContainText(/^1[45]\d\./);
  await timeline.press("+");
  await page.getByRole("button", { name: "Reset zoom" }).click();

  await page.getByRole("button", { name: "Close the trace" }).click();
  await expect(zone).toBeVisible();
  expect(await gateway.get("/api/traces")).toEqual([]);
});

test("a port is recorded from its startup, and saved", async ({ page, gateway }) => {
  await gateway.open("traces", TANK_SENSOR);
  await page.getByRole("button", { name: "Record a startup" }).click();
  await expect(page.getByRole("row", { name: /read 64 Level Unit/ })).toBeVisible();
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.getByText("No violations")).toBeVisible();

  const saved = await download(page.getByRole("button", { name: "Save" }));
  const { summary } = await gateway.get<{ summary: Decoded }>("/api/traces/1");
  const decoded = decode(gateway.file("saved.pcapng", saved));
  expect(decoded).toMatchObject({ vendorId: 0xffff, deviceId: 0x1001, violations: [] });
  expect(decoded.mSequences).toBe(summary.mSequences);

  // The gateway also has to end cleanly with a recording under way.
  await page.goto(`${gateway.url}#/bench/1/1/trace`);
  await page.getByRole("button", { name: "Close the trace" }).click();
  await page.getByRole("button", { name: "Record", exact: true }).click();
  await expect(page.getByText("Recording", { exact: true })).toBeVisible();
});
