import { expect, TANK_SENSOR, test } from "./harness";

test("the keyboard reaches pages, ports and tabs", async ({ page, gateway }) => {
  await gateway.open("bench", TANK_SENSOR);
  await page.getByRole("link", { name: /Port 1/ }).focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(page).toHaveTitle(/^Port 2/);

  await page.keyboard.press("Control+k");
  await page.getByRole("dialog").getByRole("combobox").pressSequentially("tank");
  await page.keyboard.press("Enter");
  await expect(page).toHaveTitle(/^Port 1/);

  await page.getByRole("tab", { name: "Process data" }).press("ArrowRight");
  await expect(page.getByRole("tab", { name: "Parameters", selected: true })).toBeFocused();
  await page.keyboard.press("Control+k");
  await page.getByRole("dialog").getByRole("combobox").pressSequentially("log");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Log" })).toBeVisible();
  await page.keyboard.press("/");
  await expect(page.getByRole("searchbox")).toBeFocused();
});

test("the theme follows the system until it is chosen", async ({ page, gateway }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await gateway.open("bench");
  const root = page.locator("html");
  await expect(root).toHaveCSS("color-scheme", "dark");
  await page.getByRole("button", { name: "Light theme" }).click();
  await page.reload();
  await expect(page.getByRole("button", { name: "Dark theme" })).toBeVisible();
  await expect(root).toHaveCSS("color-scheme", "light");
});

test("a lost connection is told, and comes back by itself", async ({ page, gateway }) => {
  await gateway.open("bench/1/1", TANK_SENSOR);
  await expect(page.getByText("Operate", { exact: true })).toBeVisible();
  await gateway.stop();
  await expect(page.getByText("The connection to the gateway is lost.")).toBeVisible();
  await Promise.all([
    page.waitForEvent("requestfailed", (request) => request.method() === "DELETE"),
    page.getByRole("button", { name: "Unplug" }).click(),
  ]);
  // A request that was under way may have put the same words on the page.
  await expect(page.locator(".toast")).toHaveText("The gateway cannot be reached.");

  await gateway.start();
  await expect(page.getByText("The connection to the gateway is lost.")).toBeHidden();
  await page.getByRole("button", { name: "Unplug" }).click();
  await expect(page.getByRole("heading", { name: "No device" })).toBeVisible();
});

test("a gateway with a token asks for it once", async ({ page, gateway }) => {
  const token = "correct+horse/battery=";
  await gateway.open("bench", TANK_SENSOR, "--token-file", gateway.file("token", token));
  const field = page.getByRole("dialog").getByLabel("Token", { exact: true });
  await field.fill("wrong");
  await field.press("Enter");
  await expect(page.getByText("That is not this gateway's token.")).toBeVisible();
  await expect(page.getByRole("link", { name: /Port 1/ })).toBeHidden();

  await field.fill(token);
  await field.press("Enter");
  await expect(page.getByRole("link", { name: /Port 1/ })).toContainText("Operate");
  await page.reload();
  await expect(page.getByRole("link", { name: /Port 1/ })).toContainText("Operate");
  await expect(page.getByRole("dialog")).toBeHidden();
});
