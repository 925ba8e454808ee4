/** Vendors' files, which are not in the repository. */
import { join } from "node:path";

import { drop, expect, expectLoaded, test } from "./harness";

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
