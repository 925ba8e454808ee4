import { Cable, type LucideIcon, SunMoon } from "lucide-preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";

import { ports } from "../api/live";
import { portHref, portTitle } from "../port/names";
import { matches } from "../ui/format";
import { Dialog } from "../ui/layout";
import { toggleTheme } from "../ui/theme";
import { PAGES } from "./pages";
import { go, href } from "./router";

const MOST_SHOWN = 50;

interface Command {
  title: string;
  note?: string;
  icon: LucideIcon;
  run: () => void;
}

function commands(): Command[] {
  return [
    ...PAGES.map(({ id, title, icon }) => ({ title, icon, run: () => go(href(id)) })),
    { title: "Switch the theme", icon: SunMoon, run: toggleTheme },
    ...ports.value.map(({ info: { value: port } }) => ({
      title: portTitle(port),
      note: [port.iodd?.deviceName, port.alias].filter(Boolean).join(" · "),
      icon: Cable,
      run: () => go(portHref(port)),
    })),
  ];
}

export function Palette({ onClose }: { onClose: () => void }) {
  const id = useId();
  const [query, setQuery] = useState("");
  const [active, setActive] = useState(0);
  const startsWell = (command: Command) =>
    Number(command.title.toLowerCase().startsWith(query.toLowerCase()));
  const found = commands()
    .filter((command) => matches(query, command.title, command.note))
    .sort((a, b) => startsWell(b) - startsWell(a))
    .slice(0, MOST_SHOWN);
  useLayoutEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: "nearest" });
  }, [id, active]);

  const run = (command: Command | undefined) => {
    onClose();
    command?.run();
  };
  const keyDown = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (step !== undefined) setActive((active + step) % found.length || 0);
    else if (event.key === "Enter") run(found[active]);
    else return;
    event.preventDefault();
  };
  return (
    <Dialog title="Go to" onClose={onClose}>
      <div class="input">
        <input
          role="combobox"
          aria-label="A page, a port or a device"
          placeholder="A page, a port or a device"
          aria-expanded
          aria-controls={id}
          aria-activedescendant={`${id}-${active}`}
          value={query}
          onInput={(event) => {
            setQuery(event.currentTarget.value);
            setActive(0);
          }}
          onKeyDown={keyDown}
        />
      </div>
      <div class="palette" id={id} role="listbox" aria-label="Matches">
        {found.map((command, position) => (
          <div
            id={`${id}-${position}`}
            role="option"
            aria-selected={position === active}
            onMouseMove={() => setActive(position)}
            onClick={() => run(command)}
          >
            <command.icon />
            <span>{command.title}</span>
            <span class="grow clipped muted">{command.note}</span>
          </div>
        ))}
        {found.length === 0 && <div class="muted">Nothing matches.</div>}
      </div>
    </Dialog>
  );
}
