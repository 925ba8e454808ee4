import "./page.css";

import { signal } from "@preact/signals";
import { CircleCheck, CircleMinus, CircleX, Download, ListChecks, Play } from "lucide-preact";
import { useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { IoddSelect, type IoddChoice } from "../library/select";
import { Button } from "../ui/button";
import { SearchField, Segments, SelectField, TextField } from "../ui/fields";
import { saveFile } from "../ui/files";
import { matches } from "../ui/format";
import { Badge, Card, Empty, Facts, Page } from "../ui/layout";
import { attempt } from "../ui/messages";

type Verdict = "passed" | "failed" | "skipped";

interface Case {
  id: string;
  clause: string;
  section: string;
  title: string;
  result: Verdict;
  reason?: string;
  expected?: string;
  observed?: string;
  trace?: string;
  remarks?: string;
}

interface Report extends Record<Verdict, number> {
  target: string;
  cases: Case[];
}

const VERDICTS = {
  passed: { tone: "good", Icon: CircleCheck },
  failed: { tone: "bad", Icon: CircleX },
  skipped: { tone: "neutral", Icon: CircleMinus },
} as const;

const SUITES = [
  ["device", "Device"],
  ["master", "Master"],
] as const;

/** It outlasts a visit to another page. Runs are deterministic, so a download repeats the request. */
const lastRun = signal<{ report: Report; download: (format: string) => Promise<Blob> }>();

function bySection(cases: Case[]): [string, Case[]][] {
  const sections = [...new Set(cases.map((one) => one.section))];
  return sections.map((section) => [section, cases.filter((one) => one.section === section)]);
}

function CaseRow({ one }: { one: Case }) {
  const { tone, Icon } = VERDICTS[one.result];
  return (
    <li class="case" data-tone={tone}>
      <Icon class="toned" role="img" aria-hidden={false} aria-label={one.result} />
      <code class="muted">{one.id}</code>
      <span class="muted numeric">{one.clause}</span>
      <div>
        {one.title}
        <p class="muted">{[one.reason, one.remarks].filter(Boolean).join("\n")}</p>
        {one.result === "failed" && (
          <Facts
            facts={[
              ["Expected", one.expected],
              ["Observed", one.observed],
            ]}
          />
        )}
        {one.trace && (
          <details>
            <summary>What led up to it</summary>
            <pre>{one.trace}</pre>
          </details>
        )}
      </div>
    </li>
  );
}

function Overview({ report }: { report: Report }) {
  return (
    <div class="conformance-overview">
      <div class="totals">
        {(["passed", "failed", "skipped"] as const).map((verdict) => (
          <p data-tone={report[verdict] > 0 ? VERDICTS[verdict].tone : "neutral"}>
            <strong class="toned numeric">{report[verdict]}</strong> {verdict}
          </p>
        ))}
      </div>
      <div class="case-map" aria-hidden>
        {bySection(report.cases).map(([section, cases]) => (
          <div>
            <small class="muted">{section}</small>
            <div>
              {cases.map((one) => (
                <i
                  data-tone={VERDICTS[one.result].tone}
                  title={`${one.id} ${one.result}: ${one.title}`}
                />
              ))}
            </div>
          </div>
        ))}
      </div>
    </div>
  );
}

function Cases({ report }: { report: Report }) {
  const [query, setQuery] = useState("");
  const [verdict, setVerdict] = useState<Verdict | "all">(report.failed > 0 ? "failed" : "all");
  const shown = report.cases.filter(
    (one) =>
      (verdict === "all" || one.result === verdict) &&
      matches(query, one.id, one.clause, one.section, one.title),
  );
  const filters = (
    <>
      <SearchField label="Find a case" value={query} onInput={setQuery} />
      <Segments
        label="Verdict"
        value={verdict}
        onChange={setVerdict}
        choices={[
          ["all", "All"],
          ["passed", "Passed"],
          ["failed", "Failed"],
          ["skipped", "Skipped"],
        ]}
      />
    </>
  );
  return (
    <Card flush title="Cases" actions={filters}>
      {bySection(shown).map(([section, cases]) => (
        <div key={section} class="cases">
          <h3>{section}</h3>
          <ul>
            {cases.map((one) => (
              <CaseRow key={one.id} one={one} />
            ))}
          </ul>
        </div>
      ))}
      {shown.length === 0 && <Empty icon={ListChecks} title="No such case" />}
    </Card>
  );
}

export function ConformancePage() {
  const [suite, setSuite] = useState<(typeof SUITES)[number][0]>("device");
  const [iodd, setIodd] = useState<IoddChoice>();
  const [only, setOnly] = useState("");
  const [runs, setRuns] = useState(0);
  const run = async () => {
    const query = { only: only.trim() || undefined, ...(suite === "device" && iodd) };
    const path = (format: string) => withQuery(`/api/conformance/${suite}`, { ...query, format });
    const report = await api.post<Report>(path("json"));
    lastRun.value = { report, download: (format) => api.file(path(format), "POST") };
    setRuns(runs + 1);
  };
  const last = lastRun.value;
  const downloads = last && (
    <>
      <Button
        icon={Download}
        onClick={async () => saveFile("conformance.html", await last.download("html"))}
      >
        HTML
      </Button>
      <Button
        icon={Download}
        onClick={async () => saveFile("conformance.xml", await last.download("junit"))}
      >
        JUnit
      </Button>
    </>
  );
  return (
    <Page
      title="Conformance"
      summary="The protocol cases of the IO-Link Test Specification V1.1.5. A pre-check, not a certificate."
    >
      <div class="card card-body inline-form">
        <SelectField label="Suite" value={suite} choices={SUITES} onChange={setSuite} />
        <IoddSelect
          label="Simulated from"
          none="Built-in descriptions"
          disabled={suite !== "device"}
          value={iodd}
          onChange={setIodd}
        />
        <TextField
          label="Only these cases"
          placeholder="All, or such as 7.6, 52, Events"
          value={only}
          onInput={setOnly}
          onEnter={() => void attempt(run())}
        />
        <Button kind="primary" icon={Play} onClick={run}>
          Run
        </Button>
      </div>
      {!last && (
        <Empty icon={ListChecks} title="Nothing has run yet">
          The cases run on a wire of their own, so the bench is not disturbed. For your own stack or
          a real device, use <code>iolab conform</code>.
        </Empty>
      )}
      {last && (
        <>
          <Card
            title="Result"
            actions={downloads}
            note={
              <>
                {last.report.failed > 0 ? (
                  <Badge tone="bad">Failed</Badge>
                ) : (
                  <Badge tone="good">Passed</Badge>
                )}
                {last.report.target}
              </>
            }
          >
            <Overview report={last.report} />
          </Card>
          <Cases key={runs} report={last.report} />
        </>
      )}
    </Page>
  );
}
