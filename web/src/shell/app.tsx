import "./app.css";

import { Moon, Search, Sun, TriangleAlert } from "lucide-preact";
import { useEffect, useErrorBoundary, useRef, useState } from "preact/hooks";

import { needsToken } from "../api/client";
import { connection } from "../api/live";
import { Button } from "../ui/button";
import { Empty } from "../ui/layout";
import { explain, Notice, Toasts } from "../ui/messages";
import { isDark, toggleTheme } from "../ui/theme";
import { type PageEntry, PAGES } from "./pages";
import { Palette } from "./palette";
import { href, route } from "./router";
import { TokenPrompt } from "./token";

const CONNECTIONS = {
  connecting: { tone: "neutral", text: "Connecting" },
  open: { tone: "good", text: "Connected" },
  lost: { tone: "bad", text: "Not connected" },
} as const;

function Sidebar({ current, onSearch }: { current: PageEntry; onSearch: () => void }) {
  const { tone, text } = CONNECTIONS[connection.value];
  return (
    <div class="sidebar">
      <div class="brand">
        <img src="icon.svg" alt="" />
        <span>iolab</span>
      </div>
      <button class="go-to" aria-label="Go to" aria-keyshortcuts="Control+K" onClick={onSearch}>
        <Search />
        <span class="grow">Go to…</span>
        <kbd>Ctrl K</kbd>
      </button>
      <nav aria-label="Pages">
        {PAGES.map((page) => (
          <a
            key={page.id}
            href={href(page.id)}
            aria-label={page.title}
            aria-current={page === current ? "page" : undefined}
          >
            <page.icon />
            <span>{page.title}</span>
          </a>
        ))}
      </nav>
      <footer>
        <div class="row grow dotted muted" data-tone={tone} title={text}>
          <span>{text}</span>
        </div>
        <Button
          kind="quiet"
          icon={isDark.value ? Sun : Moon}
          label={isDark.value ? "Light theme" : "Dark theme"}
          onClick={toggleTheme}
        />
      </footer>
    </div>
  );
}

/** A fault in one page leaves the others usable. */
function GuardedPage({ page, path }: { page: PageEntry; path: string[] }) {
  const [fault, retry] = useErrorBoundary(reportError) as [unknown, () => void];
  if (!fault) return <page.View path={path} />;
  return (
    <Empty icon={TriangleAlert} title="This page has failed">
      <p>{explain(fault)}</p>
      <Button onClick={retry}>Try again</Button>
    </Empty>
  );
}

function useShortcuts(onSearch: (open: boolean) => void) {
  useEffect(() => {
    const keyDown = (event: KeyboardEvent) => {
      const target = event.composedPath()[0];
      const isTyping =
        target instanceof HTMLElement &&
        (target.matches("input, textarea, select") || target.isContentEditable);
      const search = document.querySelector<HTMLElement>("main [type=search]");
      if (event.key === "k" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        onSearch(true);
      } else if (event.key === "/" && !isTyping && search) {
        event.preventDefault();
        search.focus();
      }
    };
    addEventListener("keydown", keyDown);
    return () => removeEventListener("keydown", keyDown);
  }, [onSearch]);
}

export function App() {
  const [id, ...path] = route.value;
  const page = PAGES.find((entry) => entry.id === id) ?? PAGES[0];
  const [searching, setSearching] = useState(false);
  const main = useRef<HTMLElement>(null);
  useShortcuts(setSearching);
  useEffect(() => {
    const leftBehind = () => main.current?.focus({ preventScroll: true });
    addEventListener("hashchange", leftBehind);
    return () => removeEventListener("hashchange", leftBehind);
  }, []);

  const isLost = connection.value === "lost" && !needsToken.value;
  return (
    <div class="app">
      <Sidebar current={page} onSearch={() => setSearching(true)} />
      <main ref={main} class={isLost ? "stack stale" : "stack"} tabIndex={-1}>
        {isLost && (
          <Notice tone="bad">
            <strong>The connection to the gateway is lost.</strong> What you see may be out of date.
            The workbench keeps trying to reconnect.
          </Notice>
        )}
        <GuardedPage key={page.id} page={page} path={path} />
      </main>
      {searching && <Palette onClose={() => setSearching(false)} />}
      {needsToken.value && <TokenPrompt />}
      <Toasts />
    </div>
  );
}
