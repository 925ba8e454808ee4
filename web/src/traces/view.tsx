import "./view.css";

import { ChevronDown, ChevronUp, Filter, X, ZoomOut } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useCallback, useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { valueText } from "../api/iodd";
import { useResource } from "../api/resource";
import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { count, counted, duration, hex, sentence, spacedOctets } from "../ui/format";
import { Badge, Card, Empty, type Fact, Facts } from "../ui/layout";
import { attempt, Notice } from "../ui/messages";
import { type Column, LongTable } from "../ui/table";
import type { Span } from "../ui/zoom";
import {
  kindName,
  LANES,
  type Lane,
  laneTone,
  sum,
  type Tally,
  type Trace,
  tracePath,
  type TraceRecord,
} from "./model";
import { Timeline } from "./timeline";

const ALL_LANES = LANES.map((lane) => lane.id);
const QUIET_LANES = ALL_LANES.filter((lane) => lane !== "cycles" && lane !== "pd");

/** Rows are fetched from a multiple of this, so that small scrolls need no request. */
const PAGE_STEP = 40;
const PAGE_SIZE = 200;

function laneColor(lane: Lane) {
  return { "--tone": `var(--${LANES.find(({ id }) => id === lane)?.color ?? "muted"})` };
}

const COLUMNS: Column<TraceRecord>[] = [
  { title: "Time (s)", width: 120, class: "mono muted", cell: (record) => record.time?.toFixed(6) },
  { title: "Sequence", width: 90, class: "mono muted", cell: (record) => record.sequence },
  {
    title: "Kind",
    width: 130,
    cell: (record) => (
      <span class="row dotted" style={laneColor(record.lane)}>
        {kindName(record.kind)}
      </span>
    ),
  },
  { title: "What happened", class: "mono", cell: (record) => record.text },
];

function Details({ record, onClose }: { record: TraceRecord; onClose: () => void }) {
  const octets = (text?: string) => text && <code>{spacedOctets(text)}</code>;
  const facts: Fact[] = [
    ["Rule", record.rule],
    ["Broken by", record.side],
    ["Master", octets(record.master)],
    ["Device", octets(record.device)],
    ["Data", octets(record.data)],
    ["Took", record.durationUs && duration(record.durationUs / 1e6)],
    ["Line in the file", record.line],
    ...(record.values ?? []).map((value): Fact => [value.name, valueText(value)]),
  ];
  return (
    <aside class="record-details" aria-label="Selected record">
      <div class="stack">
        <header class="row">
          <h3 class="grow">{kindName(record.kind)}</h3>
          <Button icon={X} kind="quiet" label="Close the details" onClick={onClose} />
        </header>
        <p class="mono">{record.text}</p>
        <Facts facts={facts} />
      </div>
    </aside>
  );
}

function Summary({ trace }: { trace: Trace }) {
  const { summary } = trace;
  const ids = summary.vendorId !== null && summary.deviceId !== null;
  const facts: Fact[] = [
    ["Device", trace.deviceName],
    ["Vendor ID", ids && hex(summary.vendorId ?? 0, 4)],
    ["Device ID", ids && hex(summary.deviceId ?? 0, 6)],
    ["Rate", summary.bitrate],
    ["M-sequence", summary.mSequenceType],
    ["Cycle", summary.cycleTimeUs && duration(summary.cycleTimeUs / 1e6)],
    ["Length", trace.timed && duration(trace.to - trace.from)],
    ["Retries", count(summary.retries)],
    ["Checksum errors", count(summary.checksumErrors)],
  ];
  return (
    <>
      <Facts across facts={facts} />
      {trace.flaw && <Notice tone="warning">{sentence(trace.flaw)}</Notice>}
      {trace.full && (
        <Notice tone="warning">
          This trace is full, and ends here. iolab trace decode reads any length.
        </Notice>
      )}
      {summary.layout?.source === "guessed" && (
        <Notice tone="warning">
          The traffic does not show where the process data begins. Choose the device's IODD under
          New trace, and drop the capture again.
        </Notice>
      )}
    </>
  );
}

function LaneSwitches(props: {
  counts: Tally;
  shown: readonly Lane[];
  onToggle: (lane: Lane) => void;
}) {
  return (
    <div class="lane-switches" role="group" aria-label="Lanes in the table">
      {LANES.map(({ id, title }) => (
        <label key={id} style={laneColor(id)}>
          <input
            type="checkbox"
            checked={props.shown.includes(id)}
            onChange={() => props.onToggle(id)}
          />
          <span class="grow">{title}</span>
          <span class="muted numeric">{count(props.counts[id])}</span>
        </label>
      ))}
    </div>
  );
}

interface Selection {
  /** Among the rows of the table. */
  position: number;
  record?: TraceRecord;
}

/** The rows near those in sight. */
function useRows(trace: Trace, lanes: readonly Lane[]) {
  const [inSight, setInSight] = useState(0);
  const first = Math.max(0, Math.floor(inSight / PAGE_STEP) - 1) * PAGE_STEP;
  const query = { lanes: lanes.join(), first };
  const version = Math.min(sum(trace.counts, lanes), first + PAGE_SIZE);
  const page = useResource<{ first: number; records: TraceRecord[] }>(
    withQuery(tracePath(trace, "/records"), query),
    { keep: true, version },
  );
  return {
    problem: page.problem,
    rowAt: (position: number) => page.value?.records[position - page.value.first],
    onShow: useCallback((position: number) => setInSight(position), []),
  };
}

/** Timeline and table of a trace that the gateway holds. Give it the trace's id as its key. */
export function TraceView({ trace, actions }: { trace: Trace; actions?: ComponentChildren }) {
  const [lanes, setLanes] = useState<readonly Lane[]>(QUIET_LANES);
  const [zoom, setZoom] = useState<Span>();
  const [selection, setSelection] = useState<Selection>();
  const [follow, setFollow] = useState(true);
  const { rowAt, onShow, problem } = useRows(trace, lanes);
  const rows = sum(trace.counts, lanes);
  const selected = selection && (selection.record ?? rowAt(selection.position));

  const select = (position: number, record?: TraceRecord) => {
    setFollow(false);
    setSelection({ position, record });
  };
  const tallyBefore = (query: { number?: number; place?: number }) =>
    api.get<Tally>(withQuery(tracePath(trace, "/tally"), query));
  /** Selects the record at that position of a lane, which is added to the table if need be. */
  const selectInLane = async (lane: Lane, first: number) => {
    const path = withQuery(tracePath(trace, "/records"), { lanes: lane, first, count: 1 });
    const [record] = (await api.get<{ records: TraceRecord[] }>(path)).records;
    if (!record) return;
    const shown = ALL_LANES.filter((other) => other === lane || lanes.includes(other));
    select(sum(await tallyBefore({ number: record.number }), shown), record);
    setLanes(shown);
  };
  const pick = async (place: number, lane?: Lane) => {
    const before = await tallyBefore({ place });
    if (lane) await selectInLane(lane, before[lane]);
    else if (rows > 0) select(Math.min(sum(before, lanes), rows - 1));
  };
  const toggle = async (lane: Lane) => {
    const shown = ALL_LANES.filter((other) => lanes.includes(other) !== (other === lane));
    setLanes(shown);
    setSelection(undefined);
    if (selected && shown.includes(selected.lane)) {
      select(sum(await tallyBefore({ number: selected.number }), shown), selected);
    }
  };
  const stepToViolation = async (step: 1 | -1) => {
    const number = selected ? selected.number + Math.max(0, step) : 0;
    const before = (await tallyBefore({ number })).violations;
    const all = trace.counts.violations;
    await selectInLane("violations", (before + Math.min(0, step) + all) % all);
  };

  const violations = trace.counts.violations;
  const verdict =
    violations > 0 ? (
      <>
        <Badge tone="bad">{counted(violations, "violation")}</Badge>
        <Button
          icon={ChevronUp}
          kind="quiet"
          label="Previous violation"
          onClick={() => stepToViolation(-1)}
        />
        <Button
          icon={ChevronDown}
          kind="quiet"
          label="Next violation"
          onClick={() => stepToViolation(1)}
        />
      </>
    ) : (
      <Badge tone="good">No violations</Badge>
    );
  const controls = (
    <>
      {zoom && (
        <Button icon={ZoomOut} onClick={() => setZoom(undefined)}>
          Reset zoom
        </Button>
      )}
      {trace.running && <Switch label="Follow" on={follow} onChange={setFollow} />}
      {actions}
    </>
  );
  return (
    <Card
      flush
      title={trace.name}
      note={
        <>
          {trace.running && (
            <Badge tone="accent" dot>
              Recording
            </Badge>
          )}
          {verdict}
        </>
      }
      actions={controls}
    >
      <div class="trace-overview stack">
        <Summary trace={trace} />
        {problem && <Notice tone="bad">{problem}</Notice>}
        <div class="trace-lanes">
          <LaneSwitches
            counts={trace.counts}
            shown={lanes}
            onToggle={(lane) => void attempt(toggle(lane))}
          />
          <Timeline
            trace={trace}
            shown={lanes}
            zoom={zoom}
            onZoom={setZoom}
            cursor={selected?.place}
            onPick={(place, lane) => void attempt(pick(place, lane))}
          />
        </div>
      </div>
      <div class="trace-records">
        {rows === 0 && (
          <Empty icon={Filter} title="Nothing in the chosen lanes">
            Tick M-sequences or Process data to see the cyclic traffic.
          </Empty>
        )}
        {rows > 0 && (
          <LongTable
            label="Records"
            columns={trace.timed ? COLUMNS : COLUMNS.slice(1)}
            count={rows}
            rowAt={rowAt}
            tone={(record) => laneTone(record.lane)}
            onShow={onShow}
            selected={selection?.position}
            onSelect={(position) => select(position, rowAt(position))}
            follow={trace.running && follow}
            onFollow={setFollow}
          />
        )}
        {selected && <Details record={selected} onClose={() => setSelection(undefined)} />}
      </div>
    </Card>
  );
}
