/** Pin 2 of a simulated port, which works whatever is on C/Q. */
import { portPath, restPortPath } from "../api/bench";
import { api } from "../api/client";
import { type Choice, SelectField, Switch } from "../ui/fields";
import { Card } from "../ui/layout";
import { attempt } from "../ui/messages";
import type { PortTabProps } from "./tabs";

const OUTPUT = "DIGITAL_OUTPUT";
const MODES: Choice<string>[] = [
  ["NOT_SUPPORTED", "Unused"],
  ["DIGITAL_INPUT", "Digital input"],
  [OUTPUT, "Digital output"],
];

export function IqLine({ port, live }: Pick<PortTabProps, "port" | "live">) {
  const mode = port.configuration.iqConfiguration;
  const level = live.data.value?.iq;
  const configure = (iqConfiguration: string) =>
    void attempt(api.post(restPortPath(port, "/configuration"), { iqConfiguration }));
  const setLevel = (on: boolean) =>
    mode === OUTPUT
      ? api.post(`/iolink/v1/devices/${encodeURIComponent(port.alias)}/processdata/value`, {
          iqValue: on,
        })
      : api.put(portPath(port, "/iq"), { level: on });
  return (
    <Card title="I/Q line" note="Pin 2">
      <div class="row">
        <SelectField bare label="Use of pin 2" value={mode} choices={MODES} onChange={configure} />
        {level !== undefined && (
          <Switch
            label={mode === OUTPUT ? "Drive pin 2 high" : "Apply a high level"}
            on={level}
            onChange={setLevel}
          />
        )}
      </div>
    </Card>
  );
}
