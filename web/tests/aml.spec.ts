import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { download, drop, expect, IOLAB, source, TANK_SENSOR, test, zip } from "./harness";

const PICTURES = ["TankSensor-icon", "TankSensor-pic", "logo"].map((name) =>
  source(`examples/iolab-${name}.png`),
);

/** What the command makes of it, without a time that the gateway does not have. */
function converted(input: string, output: string, caex: string): Buffer {
  const env = { ...process.env, SOURCE_DATE_EPOCH: "" };
  execFileSync(IOLAB, ["aml", input, "-o", output, "--caex", caex], { env });
  return readFileSync(output);
}

test("a vendor's zip is exported as the command does it", async ({ page, gateway }, info) => {
  await gateway.open("aml");
  const packed = zip(info.outputPath("tank.zip"), TANK_SENSOR, ...PICTURES);
  await drop(page.getByRole("group", { name: /Drop an IODD/ }), packed);
  const card = page.getByRole("region", { name: "tank.zip" });
  await expect(card.getByText("IODD", { exact: true })).toBeVisible();
  await expect(card.getByRole("status")).toHaveCount(0);

  for (const format of ["amlx", "aml"]) {
    for (const caex of ["3.0", "2.15"]) {
      await card.getByLabel("Format").selectOption(format);
      await card.getByLabel("CAEX version").selectOption(caex);
      const saved = await download(card.getByRole("button", { name: "Export" }));
      const expected = converted(packed, info.outputPath(`tank.${format}`), caex);
      expect(saved.equals(expected), `${format} in CAEX ${caex}`).toBe(true);
    }
  }
});

test("a missing picture is a warning, and a bad file a refusal", async ({ page, gateway }) => {
  await gateway.open("aml");
  const zone = page.getByRole("group", { name: /Drop an IODD/ });
  await drop(zone, source("tests/host/aml/GSDML-V2.35-iolab-Rack-20261220.xml"));
  const card = page.getByRole("region", { name: /GSDML-V2.35-iolab-Rack/ });
  await expect(card.getByText("GSDML", { exact: true })).toBeVisible();
  await expect(card.getByRole("status")).toContainText('there is no picture "GSDML-Rack"');

  await drop(zone, gateway.file("cut.cspp", "<profile>\n<file>"));
  await expect(page.getByRole("alert")).toContainText(/cut\.cspp:2: the file is cut off/i);
  await expect(page.getByRole("button", { name: "Export" })).toHaveCount(0);
});
