import type { Page } from "@playwright/test";

import { expect, test } from "./harness";
import { button, card, field, openPanel } from "./testers";

/** CodeMirror ignores keys in the moment that its list opens, so it is clicked. */
function complete(page: Page, name: RegExp): Promise<void> {
  return page.getByRole("option", { name }).click();
}

test("a script is completed, checked and saved", async ({ page, gateway }) => {
  await openPanel(page, gateway, "editor");
  const script = page.getByRole("textbox", { name: "Script" });
  await button(page, "Templates").click();
  await field(page, "Find a command").fill("wrongchecksum");
  await page.keyboard.press("Enter");
  await expect(script).toBeFocused();
  await page.keyboard.type("2");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type(" sta");
  await complete(page, /^State/);
  await complete(page, /^OPERATE/);
  await page.keyboard.press("End");
  await page.keyboard.type("\n<cleard");
  await complete(page, /^ClearDisplay/);
  await expect(script).toContainText('<WrongChecksum Count="2" State="OPERATE"/>');
  await expect(script).toContainText("<ClearDisplay/>");

  await page.keyboard.insertText('\n<SkipAnswer Count="1"/>');
  await expect(field(page, "Mistakes")).toContainText(/Line 5.*SkipAnswers/);
  await expect(page.locator(".cm-lintRange-error").first()).toContainText("<");
  await page.keyboard.press("Control+s");
  await field(page, "Name").fill("<b>first#1?");
  await page.keyboard.press("Enter");
  await expect(card(page, "<b>first#1?")).not.toContainText("Not saved");

  await button(page, "Open").click();
  await button(page, "Retries").click();
  await expect(field(page, "Mistakes")).toBeHidden();
  await button(page, "Open").click();
  await button(page, "<b>first#1?").click();
  await expect(script).toContainText("<SkipAnswer ");
  await page.keyboard.press("Escape");
  await script.press("Tab");
  await expect(script).not.toBeFocused();
});

test("a run is stepped, paused and stopped, with its line marked", async ({ page, gateway }) => {
  const master = await openPanel(page, gateway, "editor");
  const lines = [
    '<?xml version="1.0" encoding="utf-16"?><Script>',
    '<Log Text="Grüße &lt;b>"/>',
    '<SetInputData Data="5a"/>',
    '<ExpectPort State="DI"/>',
    '<Wait Time="1h"/></Script>',
  ];
  const file = gateway.file("old.xml", Buffer.from(`\ufeff${lines.join("\r\n")}`, "utf16le"));
  await button(page, "Open").click();
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles(file);
  const current = page.locator(".cm-running");
  const run = card(page, "Run");
  await button(page, "Step").click();
  await expect(current).toContainText("SetInputData");
  await expect(run).toContainText(/Paused.*Grüße <b>/);
  await page.keyboard.press("Control+Enter");
  await expect(current).toContainText("Wait");
  await expect(master).toContainText("Inputs5A");
  await button(page, "Pause").click();
  await expect(run).toContainText("Paused");
  await button(page, "Stop").click();
  await expect(current).toBeHidden();
  await expect(run).toContainText(/Stopped.*1 passed, 1 failed/);
  await run.getByRole("radio", { name: "Cases" }).check();
  await expect(run).toContainText("saw State=OPERATE");
});
