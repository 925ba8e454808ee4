import { computed, effect, signal } from "@preact/signals";

import { preference } from "./preference";

export type Tone = "neutral" | "accent" | "good" | "warning" | "bad";

const systemQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(systemQuery.matches);
systemQuery.addEventListener("change", (event) => (systemIsDark.value = event.matches));

const choice = preference("theme", "system");

export const isDark = computed(() =>
  choice.value === "system" ? systemIsDark.value : choice.value === "dark",
);

/** Going back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const other = isDark.value ? "light" : "dark";
  choice.value = isDark.value === systemIsDark.value ? other : "system";
}

effect(() => {
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
});

/** A token of theme.css, for drawing on a canvas. */
export function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

const SERIES_COLORS = 6;

export function seriesToken(position: number): string {
  return `series-${(position % SERIES_COLORS) + 1}`;
}
