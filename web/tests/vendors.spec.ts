/** Vendors' files, which are not in the repository. */
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

import type { Iodd, Raw } from "../src/api/iodd";
import { isAnalog, read, show } from "../src/parameters/coding";
import { roleSections, type Row, rowsOf } from "../src/parameters/menus";
import { drop, expect, expectLoaded, IOLAB, test } from "./harness";

const DATA = process.env.IOLAB_DATA ?? "";

test("ifm's zip goes live with its picture, menus and languages", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/parameters");
  await drop(
    page.getByRole("group", { name: "Drop an IODD" }),
    join(DATA, "iodd/vendor/ifm-000174-20210526-IODD1.1.zip"),
  );
  await expectLoaded(page.getByRole("img", { name: "Picture of the device" }));
  await page.getByRole("button", { name: "Identification" }).click();
  await expect(page.getByRole("status", { name: /Vendor name/i })).toHaveText(
    "ifm electronic gmbh",
  );
  await page.getByLabel("Language").selectOption("de");
  await page.getByRole("tab", { name: "Process data" }).click();
  await expect(page.getByLabel("Abstand now")).toHaveText(/^\d+ cm$/);
});

test("a logic analyzer's capture is read", async ({ page, gateway }) => {
  await gateway.open("traces");
  await drop(
    page.getByRole("group", { name: "Drop a capture" }),
    join(DATA, "captures/com2-events-octets.csv"),
  );
  await expect(page.getByRole("main")).toContainText("Vendor ID0x0135Device ID0x030101RateCOM2");
  await page.getByRole("checkbox", { name: "Link" }).uncheck();
  await expect(page.getByRole("cell", { name: "Event", exact: true })).toHaveCount(2);
});

/** Of all menus, whatever their conditions. */
function numberRows(path: string): Row[] {
  const output = execFileSync(IOLAB, ["iodd", "info", path, "--json"], {
    maxBuffer: 1e8,
    stdio: "pipe",
  });
  const sections = roleSections(JSON.parse(output.toString()) as Iodd, "specialist", () => true);
  return sections.flatMap(rowsOf).filter((row) => row.access !== "ro" && isAnalog(row.item));
}

test("each limit that a menu shows can be typed, and is sent as shown", () => {
  const folder = join(DATA, "iodd/vendor");
  const rows = readdirSync(folder).flatMap((name) => numberRows(join(folder, name)));
  expect(rows.length).toBeGreaterThan(100);
  const faults = rows.flatMap(({ item, display }) => {
    const shown = (raw: Raw) =>
      show({ subindex: 0, name: "", raw, value: 0, unit: "", text: String(raw) }, item, display);
    const limits = (item.ranges ?? []).flatMap((range) => [range.lower, range.upper]).map(shown);
    return limits.flatMap((limit) => {
      const { text, problem } = read(limit, item, display);
      const again = text && shown(Number(text.slice("raw:".length)));
      return again === limit ? [] : [`${item.name}: ${limit} gives ${again ?? problem ?? ""}`];
    });
  });
  expect(faults).toEqual([]);
});
