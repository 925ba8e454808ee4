/** The run of a script on a test device: following it, and its log and results. */
import { useRef, useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { type Polled, type Tester, testerPath, usePolled } from "../tester/model";
import { Segments } from "../ui/fields";
import { duration } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import { type Column, LongTable } from "../ui/table";
import type { Tone } from "../ui/theme";

const ACTIVE_MS = 100;
const IDLE_MS = 1000;
const MOST_LINES = 5000;

interface LogLine {
  number: number;
  line: number;
  failure: boolean;
  text: string;
}

interface Case {
  name: string;
  line: number;
  outcome: "passed" | "failed" | "skipped";
  durationMs: number;
  message?: string;
}

export interface Run {
  id: number;
  name: string;
  state: "running" | "paused" | "finished" | "stopped" | "lost";
  line: number;
  elapsedMs: number;
  passed: number;
  failed: number;
  cases: Case[];
  log: LogLine[];
}

export function isActive(run: Run | null | undefined): boolean {
  return run?.state === "running" || run?.state === "paused";
}

/** The device's latest run, or null if it has had none. Only new lines of the log are fetched. */
export function useRun(tester: Tester): Polled<Run | null> {
  const known = useRef<Run | null>(null);
  const fetchAfter = (after?: number) =>
    api.get<Run | undefined>(withQuery(testerPath(tester, "/run"), { after }));
  const load = async () => {
    const old = known.current;
    const run = await fetchAfter(old?.log.at(-1)?.number);
    const goesOn = run && run.id === old?.id && run.elapsedMs >= old.elapsedMs;
    if (goesOn) known.current = { ...run, log: [...old.log, ...run.log].slice(-MOST_LINES) };
    else known.current = (old ? await fetchAfter() : run) ?? null;
    return known.current;
  };
  return usePolled(tester.id, load, isActive(known.current) ? ACTIVE_MS : IDLE_MS);
}

function verdictOf({ state, failed }: Run): [text: string, tone: Tone] {
  const verdicts: Record<Run["state"], [string, Tone]> = {
    running: ["Running", "accent"],
    paused: ["Paused", "warning"],
    finished: failed > 0 ? ["Failed", "bad"] : ["Passed", "good"],
    stopped: ["Stopped", "neutral"],
    lost: ["Connection lost", "bad"],
  };
  return verdicts[state];
}

const STAMP = /^At (?:00d:)?(\S+) \((\w+) Time\)(?:, line \d+)?: (.*)$/;
const OUTCOMES = { passed: "good", failed: "bad", skipped: "neutral" } as const;

/** The parts of "At TIME (CLOCK Time), line N: TEXT". */
function partsOf(text: string): { time?: string; clock?: string; message: string } {
  const [, time, clock, message = text] = STAMP.exec(text) ?? [];
  return { time, clock, message };
}

function whole(text: string) {
  return <span title={text}>{text}</span>;
}

export function RunCard({ run, onLine }: { run: Run; onLine: (line: number) => void }) {
  const [chosen, setChosen] = useState("log");
  const [follow, setFollow] = useState(true);
  const [verdict, tone] = verdictOf(run);
  const lineColumn = {
    title: "Line",
    width: 56,
    cell: ({ line }: { line: number }) =>
      line > 0 && (
        <button class="line-link" aria-label={`Go to line ${line}`} onClick={() => onLine(line)}>
          {line}
        </button>
      ),
  };
  const logColumns: Column<LogLine>[] = [
    { title: "Time", width: 160, class: "mono muted", cell: ({ text }) => partsOf(text).time },
    { title: "Clock", width: 64, class: "muted", cell: ({ text }) => partsOf(text).clock },
    lineColumn,
    { title: "Message", cell: ({ text }) => whole(partsOf(text).message) },
  ];
  const caseColumns: Column<Case>[] = [
    {
      title: "Outcome",
      width: 96,
      cell: ({ outcome }) => <Badge tone={OUTCOMES[outcome]}>{outcome}</Badge>,
    },
    lineColumn,
    {
      title: "Case",
      cell: ({ name, message }) => whole(message ? `${name}: ${partsOf(message).message}` : name),
    },
    {
      title: "Time",
      width: 90,
      class: "numeric muted",
      cell: ({ durationMs }) => duration(durationMs / 1000),
    },
  ];
  const note = (
    <>
      <Badge dot tone={tone}>
        {verdict}
      </Badge>
      <span class="numeric">
        {run.name} · {run.passed} passed, {run.failed} failed · {(run.elapsedMs / 1000).toFixed(1)}{" "}
        s
      </span>
    </>
  );
  const hasCases = run.cases.length > 0;
  return (
    <Card
      flush
      title="Run"
      note={note}
      actions={
        hasCases && (
          <Segments
            label="Show"
            value={chosen}
            choices={[
              ["log", "Log"],
              ["cases", "Cases"],
            ]}
            onChange={setChosen}
          />
        )
      }
    >
      {hasCases && chosen === "cases" ? (
        <LongTable
          key="cases"
          label="Cases"
          columns={caseColumns}
          count={run.cases.length}
          rowAt={(at) => run.cases[at]}
        />
      ) : (
        <LongTable
          key="log"
          label="Log of the run"
          columns={logColumns}
          count={run.log.length}
          rowAt={(at) => run.log[at]}
          tone={({ failure }) => (failure ? "bad" : undefined)}
          follow={follow}
          onFollow={setFollow}
        />
      )}
    </Card>
  );
}
