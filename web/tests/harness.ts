/** Each test gets a real `iolab serve` of its own, and fails on any error in the page. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run these tests with ctest`);
  return value;
}

export const IOLAB = setting("IOLAB");

/** A file of the repository. */
export function source(path: string): string {
  return join(setting("IOLAB_SOURCE"), path);
}

export const TANK_SENSOR = source("examples/iolab-TankSensor-20261220-IODD1.1.xml");

export class Gateway {
  url = "";
  private process?: ChildProcess;
  private command: string[] = [];
  private output = "";

  constructor(
    private page: Page,
    private folder: string,
  ) {}

  /** Starts it with these arguments, and opens the workbench at "#/" and the place. */
  async open(place: string, ...args: string[]): Promise<void> {
    this.command = ["serve", "--state", join(this.folder, "state"), ...args];
    await this.start();
    await this.page.goto(`${this.url}#/${place}`);
  }

  /** Again after stop(), at the same address. */
  async start(): Promise<void> {
    const address = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const child = spawn(IOLAB, [...this.command, "--listen", address]);
    this.process = child;
    this.output = "";
    this.url = await new Promise((resolve, reject) => {
      const take = (chunk: Buffer) => {
        this.output += chunk.toString();
        const url = /Serving at (\S+)\n/.exec(this.output)?.[1];
        if (url) resolve(url);
      };
      child.stdout.on("data", take);
      child.stderr.on("data", take);
      child.on("close", () => reject(new Error(`iolab serve has ended: ${this.output}`)));
    });
  }

  /** Expects a clean end, which under a sanitizer also means no leak. */
  async stop(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    if (!child) return;
    if (child.exitCode === null && child.signalCode === null) {
      child.kill();
      await once(child, "close");
    }
    expect(child.exitCode, this.output).toBe(0);
  }

  /** Writes a file for this test, and gives its path. */
  file(name: string, content: string | Buffer): string {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  /** The octets that the device on port 1 has, as the gateway reads them. */
  async octetsAt(index: number): Promise<string> {
    return (await this.get<{ raw: string }>(`/api/masters/1/ports/1/parameters/${index}`)).raw;
  }

  /** What the gateway itself says, to check the page against. */
  async get<T>(path: string): Promise<T> {
    return (await (await fetch(new URL(path, this.url))).json()) as T;
  }
}

/** Holds each answer back for a random time, which brings out races in the pages and the tests. */
async function delayAnswers(page: Page, mostMs: number): Promise<void> {
  await page.addInitScript((most) => {
    const plainFetch = window.fetch.bind(window);
    const wait = () => new Promise((resume) => setTimeout(resume, (Math.random() * most) / 2));
    window.fetch = (...args) =>
      wait()
        .then(() => plainFetch(...args))
        .finally(wait);
  }, mostMs);
  await page.routeWebSocket(/live/, (socket) => {
    let delivered = Promise.resolve();
    socket.connectToServer().onMessage((message) => {
      const due = pause(Math.random() * mostMs);
      delivered = delivered.then(() => due).then(() => socket.send(message));
    });
  });
}

export const test = base.extend<{ gateway: Gateway }>({
  gateway: async ({ page }, provide, info) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`));
    page.on("console", (message) => {
      const isRefusal = /^(Failed to load resource|WebSocket (connection|is already))/.test(
        message.text(),
      );
      if (message.type() === "error" && !isRefusal) faults.push(message.text());
    });
    if (process.env.IOLAB_JITTER_MS) await delayAnswers(page, Number(process.env.IOLAB_JITTER_MS));
    const gateway = new Gateway(page, info.outputPath());
    page.on("request", (request) => {
      if (!request.url().includes(gateway.url)) faults.push(`a request for ${request.url()}`);
    });
    await provide(gateway);
    await gateway.stop();
    expect(faults).toEqual([]);
  },
});

export async function drop(target: Locator, path: string): Promise<void> {
  const file = { name: basename(path), content: readFileSync(path, "base64") };
  const dataTransfer = await target.page().evaluateHandle(({ name, content }) => {
    const transfer = new DataTransfer();
    const octets = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
    transfer.items.add(new File([octets], name));
    return transfer;
  }, file);
  await target.dispatchEvent("dragover", { dataTransfer });
  await target.dispatchEvent("drop", { dataTransfer });
}

/** The content of the file that a click on the button saves. */
export async function download(button: Locator): Promise<Buffer> {
  const [saved] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return readFileSync(await saved.path());
}

/** Types into a field, and presses Enter. */
export async function enter(field: Locator, text: string): Promise<void> {
  await field.fill(text);
  await field.press("Enter");
}

export async function expectLoaded(picture: Locator): Promise<void> {
  await expect(picture).not.toHaveJSProperty("naturalWidth", 0);
}

/** Another packer than the gateway's own library makes it. */
export function zip(target: string, ...files: string[]): string {
  execFileSync("python3", ["-m", "zipfile", "-c", target, ...files]);
  return target;
}
