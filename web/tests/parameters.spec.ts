import { readFileSync } from "node:fs";

import { drop, enter, expect, source, TANK_SENSOR, test } from "./harness";

test("parameters are checked as they are typed, and written", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/parameters", TANK_SENSOR);
  const height = page.getByRole("textbox", { name: "Tank Height" });
  await expect(height).toHaveValue("150.0");
  await enter(height, "200.1");
  await expect(height).toHaveAccessibleDescription("Out of range. Allowed: 10.0 to 200.0 cm");
  await height.fill("tall");
  await expect(height).toHaveAccessibleDescription(/^Not a number/);
  await height.press("Escape");
  await expect(height).toHaveValue("150.0");
  expect(await gateway.octetsAt(65)).toBe("05dc");
  await enter(height, "25,6 cm");
  await expect(height).toHaveValue("25.6");
  expect(await gateway.octetsAt(65)).toBe("0100");

  // A record without subindex access keeps its other items.
  await page.getByRole("combobox", { name: "Logic" }).selectOption("Normally closed");
  await page.getByRole("button", { name: "Write Logic" }).click();
  await expect.poll(() => gateway.octetsAt(81)).toBe("a005");

  await page.getByRole("button", { name: "Restore Factory Settings" }).click();
  await page.getByRole("button", { name: "Reset the device" }).click();
  await expect(height).toHaveValue("150.0");

  await page.getByRole("button", { name: "Direct access" }).click();
  await enter(page.getByLabel("Index", { exact: true }), "0x10");
  await expect(page.getByRole("textbox", { name: "Data" })).toHaveValue("69 6F 6C 61 62");
  await page.getByRole("button", { name: "Write" }).click();
  await expect(page.getByRole("alert")).toContainText(/access denied.*0x8023/i);
});

test("menus follow conditions, roles and languages", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/parameters", TANK_SENSOR);
  const unit = page.getByRole("combobox", { name: "Level Unit" });
  const height = page.getByRole("textbox", { name: "Tank Height" });
  await unit.selectOption("in");
  await page.getByRole("button", { name: "Write Level Unit" }).click();
  await expect(height).toHaveValue(/^59\.0[56]$/);
  await enter(height, "10");
  await expect.poll(() => gateway.octetsAt(65)).toBe("00fe");

  await page.getByRole("button", { name: "Observation" }).click();
  await expect(page.getByRole("status", { name: "Level" })).toHaveText("0.00 in");
  await page.request.put(`${gateway.url}api/masters/1/ports/1/inputs`, {
    data: { values: { Level: "raw:254" } },
  });
  await expect(page.getByRole("status", { name: "Level" })).toHaveText("10.00 in");
  await page.getByRole("button", { name: "Parameters" }).click();

  await page.getByRole("radio", { name: "Maintenance" }).check();
  await expect(page.getByRole("group", { name: "Service" })).toBeHidden();
  await page.getByRole("searchbox").fill("serial");
  await expect(page.getByRole("status", { name: "Serial Number" })).toBeVisible();
  await expect(height).toBeHidden();
  await page.getByRole("searchbox").clear();

  await page.getByRole("radio", { name: "Observer" }).check();
  await expect(page.getByRole("status", { name: "Medium" })).toHaveText("Water");
  await expect(unit).toBeHidden();
  await page.getByLabel("Language").selectOption("Deutsch");
  await expect(page.getByRole("status", { name: "Medium" })).toHaveText("Wasser");
});

test("each type reaches the device as the standard codes it", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/parameters", source("tests/host/iodd/types-IODD1.1.xml"));
  await page.getByRole("button", { name: "All by index" }).click();
  const cases = [
    [65, "0x1000", "0xFFE", "fffe"],
    [67, "18446744073709551616", "18446744073709551615", "ffffffffffffffff"],
    [68, "1.5", "-9007199254740993", "ffdfffffffffffff"],
    [69, "1e39", "-1.5", "bfc00000"],
    [70, "abcde", "a,b", "612c62"],
    [71, "55", "55 AA", "55aa"],
    [73, "soon", "1.5", "0000000180000000"],
    [76, "0", "-3", "fd"],
  ] as const;
  for (const [index, wrong, right, octets] of cases) {
    const row = page.locator(".parameter", { has: page.getByText(String(index), { exact: true }) });
    const field = row.getByRole("textbox");
    await field.fill(wrong);
    await expect(field).toHaveAttribute("aria-invalid", "true");
    await enter(field, right);
    await expect(row.getByRole("button")).toBeHidden();
    await expect(field).toHaveValue(right);
    expect(await gateway.octetsAt(index)).toBe(octets);
  }
});

test("the texts of a hostile IODD stay text", async ({ page, gateway }) => {
  const markup = `<img src=x onerror=alert(1)><b id=planted>`;
  const escaped = markup.replaceAll("<", "&lt;");
  const xml = readFileSync(TANK_SENSOR, "utf8")
    .replace(/(<Text id="\w+" value=")/g, `$1${escaped}`)
    .replace(/vendorName="\w+"/, `vendorName="${escaped}"`)
    .replace(/(id="V_VendorText" defaultValue=")[^"]*/, `$1${escaped}`)
    .replace(/deviceSymbol="[^"]*"/, `deviceSymbol="../../../../../x&quot; onload=&quot;alert(1)"`)
    .replace("www.example.com", "javascript:alert(1)");
  await gateway.open("bench");
  await drop(page.getByRole("link", { name: /Port 1/ }), gateway.file("<b id=planted>.xml", xml));
  const expectOnlyText = async (shown: string) => {
    await expect(page.getByRole("main")).toContainText(markup + shown);
    await expect(page.locator("#planted, img[src=x], [href^=javascript]")).toHaveCount(0);
  };
  const visit = (tab: string) => page.getByRole("tab", { name: tab }).click();

  await expectOnlyText("Level");
  await page.getByRole("link", { name: /Port 1/ }).click();
  await expect(page.getByRole("img", { name: "Process data over time" })).toContainText(markup);
  await expectOnlyText("Temperature");
  await visit("Trace");
  await page.getByRole("button", { name: "Record", exact: true }).click();
  await visit("Parameters");
  await expectOnlyText("Water");
  await page.getByRole("button", { name: "Identification" }).click();
  await expect(page.getByRole("status", { name: "Vendor Text" })).toHaveText(markup);
  await visit("Events");
  await page.getByLabel("Have the device raise").selectOption("6144");
  await page.getByRole("button", { name: "Raise" }).click();
  await expect(page.getByRole("row", { name: "Echo lost" })).toContainText(markup);
  await visit("Trace");
  await expect(page.getByRole("row", { name: "Echo lost" })).toContainText(markup);
  await visit("About");
  await expectOnlyText("javascript:alert(1)");
  for (const [name, shown] of [
    ["IODDs", "Tank Sensor"],
    ["Log", "Echo lost"],
    ["Conformance", "Tank Sensor"],
  ] as const) {
    await page.getByRole("link", { name }).click();
    await expectOnlyText(shown);
  }
});
