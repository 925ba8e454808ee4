import {
  download,
  drop,
  enter,
  expect,
  expectLoaded,
  source,
  TANK_SENSOR,
  test,
  zip,
} from "./harness";

const PORT = "/api/masters/1/ports/1";

test("a dropped zip goes live, joins the library, and can be plugged again", async ({
  page,
  gateway,
}) => {
  await gateway.open("bench");
  const card = page.getByRole("link", { name: /Port 3/ });
  await drop(card, gateway.file("notes.xml", "<notes/>"));
  await expect(page.getByRole("alert")).toContainText("notes.xml");
  await expect(card).toContainText("Empty");

  await drop(
    card,
    zip(gateway.file("tank.zip", ""), TANK_SENSOR, source("examples/iolab-TankSensor-pic.png")),
  );
  await expect(card).toContainText(/Operate.*Tank Sensor.*Level0\.0 cm/);
  await expectLoaded(card.getByRole("img", { name: "Picture of the device" }));

  await page.getByRole("link", { name: /Port 4/ }).click();
  await page.getByRole("button", { name: "Tank Sensor" }).click();
  await page.getByRole("tab", { name: "About" }).click();
  await expect(page.getByRole("region", { name: "Description" })).toContainText(
    "vendor 65535, device 4097",
  );

  await page.getByRole("link", { name: "IODDs" }).click();
  await expect(page.getByRole("row", { name: /Tank Sensor/ })).toContainText("2 ports");
  await drop(
    page.getByRole("group", { name: "Drop IODDs" }),
    source("examples/iolab-Switch-20261220-IODD1.1.xml"),
  );
  const added = page.getByRole("row", { name: /Switch/ });
  await added.getByRole("button", { name: "Remove" }).click();
  await expect(added).toBeHidden();
  expect(await gateway.get<unknown[]>("/api/iodds")).toHaveLength(1);
});

test("256 ports are in sight at once", async ({ page, gateway }) => {
  const ports = [1, 200].map((port) => ({ port, device: { iodd: TANK_SENSOR } }));
  const bench = JSON.stringify({ version: 1, masters: [{ portCount: 256, ports }] });
  await gateway.open("bench", "--bench", gateway.file("bench.json", bench));
  await expect(page.getByText("2 operate")).toBeVisible();
  await expect(page.getByTitle("Port 256, No device")).toBeInViewport({ ratio: 1 });
  await page.getByRole("searchbox").fill("tank");
  await expect(page.getByRole("region", { name: "Master 1" }).getByRole("link")).toHaveText([
    "1",
    "200",
  ]);
});

test("process data is set, shown and plotted", async ({ page, gateway }) => {
  await gateway.open("bench/1/1", TANK_SENSOR);
  await enter(page.getByRole("textbox", { name: "Level" }), "87.5");
  await enter(page.getByRole("textbox", { name: "Temperature" }), "-0,1");
  await page.getByRole("switch", { name: "Full" }).click();
  await expect(page.getByLabel("Level now")).toHaveText("87.5 cm");
  await expect(page.getByLabel("Inputs on the wire")).toHaveText("03 6B FF FF 00 02");

  await enter(page.getByRole("textbox", { name: "Valve Opening" }), "50");
  await page.getByRole("switch", { name: "Pump" }).click();
  await expect
    .poll(() => gateway.get(`${PORT}/processdata`))
    .toMatchObject({ out: { valid: true, raw: "1f41" } });

  const chart = page.getByRole("img", { name: "Process data over time" });
  await chart.scrollIntoViewIfNeeded();
  // The plot narrows when it gets another axis.
  await expect(async () => {
    const area = await chart.locator(".u-over").boundingBox();
    if (area) await page.mouse.move(area.x + area.width - 2, area.y + area.height / 2);
    expect(await chart.textContent()).toContain("Level87.5 cm");
  }).toPass();
  await chart.press("+");
  await page.getByRole("button", { name: "Reset zoom" }).click();

  await page.getByRole("button", { name: "A signal for Level" }).click();
  await page.getByRole("textbox", { name: "From" }).fill("100");
  await enter(page.getByRole("textbox", { name: "Period" }), "soon");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("soon");
  await enter(page.getByRole("textbox", { name: "Period" }), "1s");
  await expect(page.getByLabel("Level now")).toHaveText(/^1\d\d\.\d cm$/);
  await page.getByRole("button", { name: "Animate" }).click();
  await expect(page.getByLabel("Temperature now")).not.toHaveText("-0.1 °C");

  const inputs = page.getByRole("region", { name: "Inputs" });
  await inputs.getByRole("switch", { name: "Valid" }).click();
  await expect(inputs).toContainText("Invalid");
});

test("an event shows on the port and in the log", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/events", TANK_SENSOR);
  await page.getByLabel("Have the device raise").selectOption("0x1800 Echo lost");
  await page.getByRole("button", { name: "Raise" }).click();
  await expect(page.getByRole("alert")).toHaveText("Echo lost 0x1800");
  await page.getByRole("button", { name: "Clear" }).click();
  await expect(page.getByRole("row", { name: /Echo lost disappears/ })).toBeVisible();
  await expect(page.getByRole("alert")).toBeHidden();

  await page.getByRole("link", { name: "Log" }).click();
  await page.getByRole("radio", { name: "Errors" }).check();
  await page.getByRole("searchbox").fill("echo appears");
  await expect(page.getByRole("row", { name: /Port 1, device/ })).toHaveCount(2);
  const saved = await download(page.getByRole("button", { name: "Save" }));
  expect(saved.toString()).toMatch(
    /^\S+ {2}ERROR {2}Port 1, device {2}0x1800 {2}APPEARS {2}Echo lost\n/,
  );
});

test("a port is configured, validates its device and keeps a backup", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/configuration", TANK_SENSOR);
  const apply = page.getByRole("button", { name: "Apply" });
  await page.getByLabel("Cycle time").fill("200");
  await expect(page.getByText("Enter 0.4 to 132.8 ms")).toBeVisible();
  await expect(apply).toBeDisabled();
  await page.getByLabel("Cycle time").fill("6");
  await enter(page.getByLabel("Alias"), "a/b");
  await expect(page.getByRole("alert")).toContainText("must be a name without /");
  await page.getByLabel("Alias").fill("tank");
  await page.getByLabel("Mode").selectOption("IO-Link, with validation");
  await page.getByLabel("Validation and backup").selectOption("Backup and restore");
  await apply.click();
  const height = page.getByRole("row", { name: /Tank Height/ });
  await expect(height).toContainText("05 DC");
  expect(await gateway.get(PORT)).toMatchObject({ alias: "tank", link: { cycleTimeUs: 6000 } });

  const saved = await download(page.getByRole("button", { name: "Save the set" }));
  const write = async (raw: string) =>
    (
      await page.request.put(new URL(`${PORT}/parameters/65`, gateway.url).href, { data: { raw } })
    ).ok();
  expect(await write("0100")).toBe(true);
  await page.getByRole("button", { name: "Back up" }).click();
  await expect(height).toContainText("01 00");
  await page
    .getByRole("region", { name: "Data Storage" })
    .locator("input")
    .setInputFiles(gateway.file("set.json", saved));
  await expect(height).toContainText("05 DC");
  await expect.poll(() => gateway.octetsAt(65)).toBe("05dc");

  // Without a set, the master takes what the device has.
  expect(await write("0200")).toBe(true);
  await page.getByRole("button", { name: "Clear the set" }).click();
  await expect(height).toContainText("02 00");

  await enter(page.getByLabel("Device ID"), "7");
  await expect(page.getByText("Rejected")).toBeVisible();

  await page.getByLabel("Mode").selectOption("Digital output");
  await apply.click();
  await page.getByRole("tab", { name: "Process data" }).click();
  await page.getByRole("switch", { name: "Drive it high" }).click();
  await expect(page.getByLabel("C/Q now")).toHaveText("High");
  await page.getByRole("button", { name: "Switch the power off" }).click();
  await expect(page.getByText("The port's power is off.")).toBeVisible();
});

test("the I/Q line is an input or an output", async ({ page, gateway }) => {
  await gateway.open("bench/1/1/configuration", TANK_SENSOR);
  const data = () => gateway.get("/iolink/v1/devices/master1port1/processdata/value");
  for (const [use, name, side] of [
    ["Digital input", "Apply a high level", "getData"],
    ["Digital output", "Drive pin 2 high", "setData"],
  ] as const) {
    await page.getByLabel("Use of pin 2").selectOption(use);
    await page.getByRole("switch", { name, checked: false }).click();
    await expect(page.getByRole("switch", { name })).toBeChecked();
    expect(await data()).toMatchObject({ [side]: { iqValue: true } });
  }
});
