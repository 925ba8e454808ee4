import "./page.css";

import { SearchX } from "lucide-preact";
import { useState } from "preact/hooks";

import { lagMs, type LivePort, masters, ports } from "../api/live";
import { deviceTitle, isEmpty, portTitle, stateOf } from "../port/names";
import { PortPage } from "../port/page";
import { SearchField, Segments } from "../ui/fields";
import { counted, duration, matches } from "../ui/format";
import { Badge, Empty, Page } from "../ui/layout";
import { preference } from "../ui/preference";
import { PortCard, PortTile } from "./port";

const MOST_CARDS_AT_FIRST = 32;
const NOTABLE_LAG_MS = 1000;

const chosenView = preference("bench.view", "");

function Tally() {
  const states = ports.value.map((port) => stateOf(port.info.value));
  const names = [...new Set(states.map(([text]) => text))];
  return (
    <span class="tally">
      {counted(states.length, "port")}
      {names.map((name) => {
        const those = states.filter(([text]) => text === name);
        return (
          <span key={name} class="dotted" data-tone={those[0]?.[1]}>
            {those.length} {name.toLowerCase()}
          </span>
        );
      })}
      {lagMs.value > NOTABLE_LAG_MS && (
        <Badge tone="warning">The simulation is {duration(lagMs.value / 1000)} behind</Badge>
      )}
    </span>
  );
}

function fits(query: string, { info }: LivePort): boolean {
  if (!query) return true;
  const port = info.value;
  const device = isEmpty(port) ? "" : deviceTitle(port);
  return matches(
    query,
    portTitle(port),
    port.alias,
    device,
    port.iodd?.vendorName,
    stateOf(port)[0],
  );
}

/** Arrow keys move between the ports as they lie on the page. */
function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const links = [...event.currentTarget.querySelectorAll("a")];
  const at = links.findIndex((link) => link === event.target);
  const across = getComputedStyle(event.currentTarget).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across }[event.key];
  if (step && at >= 0 && !event.altKey) {
    event.preventDefault();
    links[at + step]?.focus();
  }
}

function Overview() {
  const [query, setQuery] = useState("");
  const view = chosenView.value || (ports.value.length > MOST_CARDS_AT_FIRST ? "tiles" : "cards");
  const View = view === "tiles" ? PortTile : PortCard;
  const all = masters.value ?? [];
  const shown = all
    .map((master) => ({ ...master, ports: master.ports.filter((port) => fits(query, port)) }))
    .filter((master) => master.ports.length > 0);
  const actions = (
    <>
      <SearchField label="Find a port or device" value={query} onInput={setQuery} />
      <Segments
        label="View"
        value={view}
        choices={[
          ["cards", "Cards"],
          ["tiles", "Tiles"],
        ]}
        onChange={(value) => (chosenView.value = value)}
      />
    </>
  );
  return (
    <Page title="Bench" summary={masters.value && <Tally />} actions={actions}>
      {shown.map((master) => (
        <section key={master.master} class="master" aria-label={`Master ${master.master}`}>
          {all.length > 1 && (
            <h2>
              Master {master.master} <span class="muted">{master.name}</span>
            </h2>
          )}
          <div class={`ports ${view}`} onKeyDown={moveFocus}>
            {master.ports.map((port) => (
              <View key={port.info.peek().port} live={port} />
            ))}
          </div>
        </section>
      ))}
      {query && shown.length === 0 && <Empty icon={SearchX} title="No port matches" />}
    </Page>
  );
}

export function BenchPage({ path: [master, port, tab] }: { path: string[] }) {
  if (port === undefined) return <Overview />;
  return <PortPage address={{ master: Number(master), port: Number(port) }} tab={tab} />;
}
