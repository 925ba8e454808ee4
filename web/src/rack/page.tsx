import "./page.css";

import { Plus, Server } from "lucide-preact";
import { useState } from "preact/hooks";

import { api } from "../api/client";
import { log } from "../api/live";
import { href } from "../shell/router";
import { Button } from "../ui/button";
import { Segments, SelectField } from "../ui/fields";
import { clock, counted, sentence } from "../ui/format";
import { Badge, Card, Empty, Page } from "../ui/layout";
import { announce, Notice } from "../ui/messages";
import { type Column, Table } from "../ui/table";
import { BaggageLine } from "./baggage";
import { isBit, type Module, type Point, type Rack, stateOf, typeTitle, useRack } from "./model";
import { ModuleCard } from "./module";

const LOG_PREFIX = "Rack: ";
const MOST_ENTRIES = 100;

function Lamps({ points, lit }: { points: Point[]; lit: boolean }) {
  return (
    <span class="rack-lamps">
      {points.map((point) =>
        isBit(point) ? (
          <i key={point.name} class={lit && point.value ? "on" : ""} title={point.name} />
        ) : (
          <span key={point.name} class="mono" title={point.name}>
            {lit ? point.value : "–"}
          </span>
        ),
      )}
    </span>
  );
}

/** The front of a module. */
function Plate({ module, current }: { module: Module; current: boolean }) {
  const [state, tone] = stateOf(module);
  const isAway = module.status === "removed" || module.simulated?.plugged === false;
  const rows = [
    ["In", module.points.filter((point) => !point.output)],
    ["Out", module.points.filter((point) => point.output)],
  ] as const;
  return (
    <a
      href={href("rack", module.place)}
      class={`rack-plate ${isAway ? "away" : ""} ${module.simulated?.blinking ? "blinking" : ""}`}
      data-tone={tone}
      aria-current={current}
    >
      <strong class="clipped">{module.name}</strong>
      <span class="muted clipped">{typeTitle(module.type)}</span>
      <span class="rack-face" aria-hidden>
        {rows.map(
          ([title, points]) =>
            points.length > 0 && (
              <span key={title} class={title.toLowerCase()}>
                <small>{title}</small>
                <Lamps points={points} lit={module.status === "good"} />
              </span>
            ),
        )}
        {module.master !== null && <small>Master {module.master}</small>}
      </span>
      <Badge tone={tone} dot>
        {module.simulated?.blinking ? "Blinking" : state}
      </Badge>
    </a>
  );
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const links = [...event.currentTarget.querySelectorAll("a")];
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step && !event.altKey) {
    event.preventDefault();
    links[links.findIndex((link) => link === event.target) + step]?.focus();
  }
}

function Adder({ types }: { types: string[] }) {
  const [type, setType] = useState(types[0] ?? "");
  const add = async () => {
    await api.post("/api/rack/modules", { type });
    announce("good", "The module is plugged in, and gets its name with the next poll.");
  };
  const choices = types.map((each) => [each, typeTitle(each)] as const);
  return (
    <>
      <SelectField bare label="Type of module" value={type} choices={choices} onChange={setType} />
      <Button icon={Plus} onClick={add}>
        Add
      </Button>
    </>
  );
}

interface Entry {
  id: number;
  time: string;
  isFault: boolean;
  text: string;
}

const LOG_COLUMNS: Column<Entry>[] = [
  { title: "Time", width: 122, class: "mono muted", cell: ({ time }) => clock(time) },
  {
    title: "Message",
    cell: ({ isFault, text }) => (
      <>
        {isFault && <Badge tone="warning">Fault</Badge>} {text}
      </>
    ),
  },
];

function FaultLog() {
  const [shown, setShown] = useState<"all" | "faults">("all");
  const entries = log.value
    .filter(({ message }) => message.text.startsWith(LOG_PREFIX))
    .map(({ id, time, severity, message }) => {
      const text = sentence(message.text.slice(LOG_PREFIX.length));
      return { id, time, text, isFault: severity !== "INFO" };
    })
    .filter((entry) => shown === "all" || entry.isFault)
    .slice(-MOST_ENTRIES)
    .reverse();
  const choices = [
    ["all", "All"],
    ["faults", "Faults"],
  ] as const;
  const actions = <Segments label="Entries" value={shown} choices={choices} onChange={setShown} />;
  return (
    <Card flush title="Fault log" note="Newest first" actions={actions}>
      <div class="rack-log" tabIndex={0} role="group" aria-label="Entries of the fault log">
        <Table label="Fault log" columns={LOG_COLUMNS} rows={entries} rowKey={(row) => row.id} />
        {entries.length === 0 && <p class="card-body muted">Nothing has happened.</p>}
      </div>
    </Card>
  );
}

function RackView({ rack, place }: { rack: Rack; place?: string }) {
  const { modules } = rack;
  const current = modules.find((module) => String(module.place) === place) ?? modules[0];
  const away = modules.filter((module) => module.status !== "good").length;
  return (
    <>
      {rack.baggage && <BaggageLine first={rack.baggage} modules={modules} />}
      <Card
        title="Modules"
        note={counted(modules.length, "module") + (away > 0 ? `, ${away} out of service` : "")}
        actions={rack.simulated && <Adder types={rack.types} />}
      >
        {current ? (
          <div class="rack-rail" onKeyDown={moveFocus}>
            {modules.map((module) => (
              <Plate key={module.place} module={module} current={module === current} />
            ))}
          </div>
        ) : (
          <Empty icon={Server} title="The rack is empty">
            A module appears here a moment after it is plugged in.
          </Empty>
        )}
      </Card>
      <div class="columns">
        {current && <ModuleCard key={current.place} module={current} />}
        <FaultLog />
      </div>
    </>
  );
}

export function RackPage({ path: [place] }: { path: string[] }) {
  const { rack, problem } = useRack();
  const bus = rack && (rack.simulated ? "a simulated CAN bus" : rack.bus);
  return (
    <Page title="Rack" summary={`Plug-and-play I/O modules on ${bus ?? "a CAN bus"}.`}>
      {rack && <RackView rack={rack} place={place} />}
      {!rack && problem?.includes("no rack") && (
        <Empty icon={Server} title="This bench has no rack">
          See one at work with <code>iolab serve --baggage</code>, or build your own with{" "}
          <code>iolab serve --rack sim</code>.
        </Empty>
      )}
      {!rack && problem && !problem.includes("no rack") && <Notice tone="bad">{problem}</Notice>}
    </Page>
  );
}
