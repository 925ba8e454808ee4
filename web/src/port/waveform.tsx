import { useState } from "preact/hooks";

import type { Item } from "../api/iodd";
import { spanOf } from "../parameters/coding";
import { Button } from "../ui/button";
import { Fields, Form, Segments, TextField } from "../ui/fields";
import { Dialog } from "../ui/layout";
import { explain, Notice } from "../ui/messages";

/** What makes an input sweep the middle of its range. Each position has another period. */
export function usualWaveform(item: Item, position: number): string {
  const [least, most] = spanOf(item, item);
  const margin = (most - least) / 5;
  return `sine:${least + margin}:${most - margin}:${4 + 3 * position}s`;
}

export function WaveformDialog(props: {
  item: Item;
  onSet: (text: string) => Promise<unknown>;
  onClose: () => void;
}) {
  const { item, onSet, onClose } = props;
  const [least, most] = spanOf(item, item);
  const [shape, setShape] = useState("sine");
  const [from, setFrom] = useState(String(least));
  const [to, setTo] = useState(String(most));
  const [period, setPeriod] = useState("5s");
  const [refusal, setRefusal] = useState<string>();
  const start = () =>
    onSet([shape, from, to, period].map((part) => part.trim()).join(":")).then(
      onClose,
      (failure: unknown) => setRefusal(explain(failure)),
    );
  return (
    <Dialog title={`A signal for ${item.name}`} onClose={onClose}>
      <Form onSubmit={start}>
        <div>
          <Segments
            label="Shape"
            value={shape}
            choices={[
              ["sine", "Sine"],
              ["ramp", "Ramp"],
            ]}
            onChange={setShape}
          />
        </div>
        <Fields>
          <TextField label="From" unit={item.unit} value={from} onInput={setFrom} />
          <TextField label="To" unit={item.unit} value={to} onInput={setTo} />
          <TextField
            label="Period"
            hint="Such as 500ms or 2min"
            value={period}
            onInput={setPeriod}
          />
        </Fields>
        {refusal && <Notice tone="bad">{refusal}</Notice>}
        <div class="row">
          <Button submits kind="primary">
            Start
          </Button>
          <Button onClick={onClose}>Cancel</Button>
        </div>
      </Form>
    </Dialog>
  );
}
