import type { Page } from "@playwright/test";

import type { Module, Rack } from "../src/rack/model";
import { drop, enter, expect, source, TANK_SENSOR, test } from "./harness";

const EXAMPLE = source("examples/rack.json");

function card(page: Page, name: string) {
  return page.getByRole("region", { name, exact: true });
}

function plate(page: Page, name: string) {
  return card(page, "Modules").getByRole("link", { name });
}

test("the line stops for a pulled station, and goes on with a new one", async ({
  page,
  gateway,
}) => {
  await gateway.open("rack", "--baggage");
  const line = card(page, "Baggage line");
  const station = line.getByRole("group", { name: "Station MOTOR2" });
  const position = () => line.locator(".carried").last().getAttribute("style");
  await expect(line.getByRole("status")).toContainText("Running");
  const start = await position();
  await expect.poll(position).not.toBe(start);

  await station.getByRole("button", { name: "Pull" }).press("Enter");
  await expect(line.getByRole("status")).toContainText("waits for MOTOR2");
  await expect(line.getByText("Standing")).toHaveCount(2);
  const stopped = await position();
  await expect(station).toContainText("Removed");
  expect(await position()).toBe(stopped);

  await page.keyboard.press("Enter"); // The focus has stayed on the button.
  await expect(line.getByRole("status")).toContainText("Running");
  await expect.poll(position).not.toBe(stopped);
  await expect(page.getByRole("table", { name: "Fault log" })).toContainText(
    "takes over as MOTOR2",
  );
  await expect(line).toContainText("0 collided");
});

test("points are read and set, and settings stored", async ({ page, gateway }) => {
  await gateway.open("rack", "--bench", EXAMPLE);
  const point = async (module: string, name: string) =>
    (await gateway.get<Module>(`/api/rack/modules/${module}`)).points.find((p) => p.name === name);
  await page.getByRole("switch", { name: "OUT2" }).click();
  await expect.poll(() => point("DOORS", "OUT2")).toMatchObject({ terminal: 1 });
  await page.getByRole("switch", { name: "IN3" }).press("Space");
  await expect(plate(page, "DOORS").getByTitle("IN3")).toHaveClass("on");

  await plate(page, "DOORS").press("ArrowRight");
  await page.keyboard.press("Enter");
  const output = card(page, "VALVES").getByLabel("OUT1");
  await enter(output, "40000");
  await expect(page.getByText("Give a whole number from -32768 to 32767")).toBeVisible();
  await enter(output, "-1200");
  await expect.poll(() => point("VALVES", "OUT1")).toMatchObject({ terminal: -1200 });

  await page.getByRole("button", { name: "Settings" }).click();
  await enter(page.getByLabel("OUT1.safe"), "77");
  await expect
    .poll(() => gateway.get("/api/rack/modules/VALVES/settings"))
    .toContainEqual(expect.objectContaining({ name: "OUT1.safe", value: 77 }));
});

test("a module is added, renamed, found, pulled and forgotten", async ({ page, gateway }) => {
  await gateway.open("rack", "--rack", "sim");
  await expect(page.getByText("The rack is empty", { exact: true })).toBeVisible();
  await page.getByLabel("Type of module").selectOption("Motor station");
  await page.getByRole("button", { name: "Add" }).click();
  await expect(plate(page, "MOTOR1")).toContainText("Good");

  await page.getByRole("button", { name: "Rename" }).click();
  await enter(page.getByLabel("Name", { exact: true }), "<b>");
  await expect(page.getByRole("dialog")).toContainText('"<b>" is no name');
  await enter(page.getByLabel("Name", { exact: true }), "BELT");
  await card(page, "BELT").getByRole("button", { name: "Blink" }).click();
  await expect(plate(page, "BELT")).toContainText("Blinking");

  await page.getByRole("button", { name: "Pull" }).click();
  await page.getByRole("radio", { name: "Faults" }).check();
  await expect(page.getByRole("table", { name: "Fault log" })).toContainText(
    "BELT has fallen silent",
  );
  await page.getByRole("button", { name: "Forget" }).click();
  await expect(page.getByText("The rack is empty", { exact: true })).toBeVisible();
  expect((await gateway.get<Rack>("/api/rack")).modules).toEqual([]);
});

test("the ports of a master module are like any other", async ({ page, gateway }) => {
  await gateway.open("rack", "--bench", EXAMPLE);
  await plate(page, "SENSORS").click();
  await expect(page.getByRole("listitem").filter({ hasText: "Port 1" })).toContainText("Operate");
  await page.getByRole("link", { name: "Bench" }).click();
  const port = page.getByRole("region", { name: "Master 101" }).getByRole("link").nth(1);
  await drop(port, TANK_SENSOR);
  await expect(port).toContainText("Operate");
});

test("a bench without a rack says how to get one", async ({ page, gateway }) => {
  await gateway.open("rack");
  await expect(page.getByText("iolab serve --baggage")).toBeVisible();
});
