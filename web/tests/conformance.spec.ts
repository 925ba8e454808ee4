import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { download, enter, expect, IOLAB, TANK_SENSOR, test } from "./harness";

test("both suites run, and their reports are saved", async ({ page, gateway }) => {
  await gateway.open("conformance", TANK_SENSOR);
  const result = page.getByRole("region", { name: "Result" });
  const only = page.getByLabel("Only these cases");
  await page.getByLabel("Simulated from").selectOption("iolab: Tank Sensor");
  await page.getByRole("button", { name: "Run" }).click();
  const output = execFileSync(IOLAB, ["conform", "device", TANK_SENSOR, "--json"]).toString();
  const { passed, skipped } = JSON.parse(output) as { passed: number; skipped: number };
  await expect(result).toContainText(`${passed} passed0 failed${skipped} skipped`);
  await page.getByRole("radio", { name: "Skipped" }).check();
  await expect(page.getByRole("listitem")).toHaveCount(skipped);
  expect(String(await download(page.getByRole("button", { name: "JUnit" })))).toContain(
    `skipped="${skipped}"`,
  );

  await enter(only, "nonsense");
  await expect(page.getByRole("alert")).toContainText("nonsense");
  await page.getByLabel("Suite").selectOption("Master");
  await enter(only, "9.2");
  await expect(result).toContainText("master");
  await expect(page.getByRole("listitem").first()).toContainText("9.2.");
  expect(String(await download(page.getByRole("button", { name: "HTML" })))).toContain(
    "master pre-check",
  );
});

test("a failed case shows its evidence", async ({ page, gateway }) => {
  // The index that it offers for test writes cannot be written.
  const xml = readFileSync(TANK_SENSOR, "utf8").replace('Config1 index="65"', 'Config1 index="16"');
  await gateway.open("conformance", gateway.file("flawed.xml", xml));
  await page.getByLabel("Simulated from").selectOption("iolab: Tank Sensor");
  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("radio", { name: "Failed" })).toBeChecked();
  const failed = page.getByRole("listitem").first();
  await expect(failed).toContainText(/Expected.+Observed.+/);
  await failed.getByText("What led up to it").click();
  await expect(failed.locator("pre")).toBeVisible();
});
