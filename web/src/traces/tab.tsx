import { AudioWaveform } from "lucide-preact";

import { isSamePort, type Port } from "../api/bench";
import { Empty } from "../ui/layout";
import { Notice } from "../ui/messages";
import { HeldTrace, RecordButtons, useTraces } from "./held";

/** The port's latest recording, or the buttons that start one. */
export function TraceTab({ port }: { port: Port }) {
  const { value, problem, reload } = useTraces();
  const trace = value?.findLast((one) => isSamePort(one, port));
  return (
    <>
      {problem && <Notice tone="bad">{problem}</Notice>}
      {trace && <HeldTrace trace={trace} onChange={reload} onClose={reload} />}
      {value && !trace && (
        <Empty icon={AudioWaveform} title="This port is not being recorded">
          <p>A recording goes on while you work in the other tabs.</p>
          <RecordButtons port={port} onStart={reload} />
        </Empty>
      )}
    </>
  );
}
