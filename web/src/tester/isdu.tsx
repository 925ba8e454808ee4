import { FileCode, ListTree, Plus, RefreshCw, Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { IODD_FILES } from "../port/device";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";
import { FileButton } from "../ui/files";
import { counted, parseInteger } from "../ui/format";
import { Card, Empty } from "../ui/layout";
import { announce } from "../ui/messages";
import { Loaded } from "./loaded";
import { MasterAccess } from "./master-access";
import {
  changes,
  changing,
  type PanelProps,
  portOf,
  set,
  testerPath,
  usePolled,
  useReads,
  type Values,
} from "./model";
import { CreateDialog, ParameterTable, RangeForm, ValueForm } from "./parameters";

const MOST_INDEX = 0xffff;
/** Over a cable, a listing takes too long to repeat unasked. */
const ON_BENCH_MS = 2000;

interface Listing {
  first: number;
  last: number;
  indices: Values[];
}

function Items(
  props: PanelProps & {
    parameter: Values;
    selected?: number;
    onSelect: (subindex: number) => void;
  },
) {
  const { tester, parameter } = props;
  const path = testerPath(tester, `/indices/${Number(parameter.Index)}`);
  const items = usePolled(path, () => api.get<Values[]>(path), portOf(tester) && ON_BENCH_MS);
  return (
    <Loaded from={items}>
      {(rows) => (
        <ParameterTable
          label="Items"
          by="SubIndex"
          rows={rows}
          selected={props.selected}
          onSelect={props.onSelect}
        />
      )}
    </Loaded>
  );
}

function Details({
  tester,
  parameter,
  onGone,
}: PanelProps & { parameter: Values; onGone: () => void }) {
  const [subindex, setSubindex] = useState<number>();
  const [adding, setAdding] = useState(false);
  const index = Number(parameter.Index);
  const place = subindex ? { Index: index, SubIndex: subindex } : { Index: index };
  const read = useReads(tester, [{ get: subindex ? "SubIndex" : "Index", values: place }]);
  const isRecord = parameter.Type === "RecordT";
  const port = portOf(tester)?.info.value;
  const actions = (
    <>
      {subindex && (
        <Button kind="quiet" onClick={() => setSubindex(undefined)}>
          Whole index
        </Button>
      )}
      {isRecord && (
        <Button icon={Plus} onClick={() => setAdding(true)}>
          New item
        </Button>
      )}
      <Button
        icon={Trash2}
        kind="danger"
        onClick={() => set(tester, "DeleteIndex", { Index: index }).then(onGone)}
      >
        Delete index
      </Button>
    </>
  );
  return (
    <Card
      flush
      title={`Index ${index}`}
      note={subindex ? `Subindex ${subindex}` : parameter.Type}
      actions={actions}
    >
      {(isRecord || parameter.Type === "ArrayT") && (
        <Items tester={tester} parameter={parameter} selected={subindex} onSelect={setSubindex} />
      )}
      <Loaded key={subindex} from={read}>
        {([current = {}]) => (
          <>
            <ValueForm tester={tester} place={place} current={current} />
            {/^U?IntegerT$/.test(String(current.Type)) && (
              <RangeForm tester={tester} place={place} />
            )}
            {port && <MasterAccess port={port} index={index} subindex={subindex} />}
          </>
        )}
      </Loaded>
      {adding && (
        <CreateDialog
          tester={tester}
          record={index}
          onClose={() => setAdding(false)}
          onDone={(item) => setSubindex(Number(item.SubIndex))}
        />
      )}
    </Card>
  );
}

function FirstIndex({ first, onChange }: { first: number; onChange: (first: number) => void }) {
  const [text, setText] = useState(String(first));
  const number = parseInteger(text, MOST_INDEX);
  const look = () => {
    if (number !== undefined) onChange(number);
    changes.value++;
  };
  return (
    <div class="strip">
      <TextField
        label="Look from index"
        value={text}
        problem={number === undefined ? "Enter 0 to 65535" : undefined}
        onInput={setText}
        onEnter={look}
      />
      <Button icon={RefreshCw} onClick={look}>
        Look
      </Button>
    </div>
  );
}

export function IsduPanel({ tester }: PanelProps) {
  const [first, setFirst] = useState(0);
  const [selected, setSelected] = useState<number>();
  const [adding, setAdding] = useState(false);
  const isOnBench = tester.connection === undefined;
  const path = withQuery(testerPath(tester, "/indices"), { first });
  const listing = usePolled(
    path,
    () => api.get<Listing>(path),
    isOnBench ? ON_BENCH_MS : undefined,
  );
  const { indices = [], last = 0 } = listing.value ?? {};
  const parameter = indices.find(({ Index }) => Index === selected);

  const loadIodd = async (file: File) => {
    await changing(api.put(withQuery(testerPath(tester, "/iodd"), { name: file.name }), file));
    announce("good", `The test device is now that of ${file.name}.`);
  };
  const show = ({ Index }: Values) => {
    const index = Number(Index);
    if (index < first || index > last) setFirst(index);
    setSelected(index);
  };
  const actions = (
    <>
      <FileButton icon={FileCode} accept={IODD_FILES} onFile={loadIodd}>
        Take an IODD
      </FileButton>
      <Button icon={Plus} kind="primary" onClick={() => setAdding(true)}>
        New index
      </Button>
    </>
  );
  const note =
    listing.value &&
    counted(indices.length, "parameter") + (isOnBench ? "" : ` from ${first} to ${last}`);
  return (
    <>
      <Card flush title="Parameters" note={note} actions={actions}>
        {!isOnBench && <FirstIndex key={first} first={first} onChange={setFirst} />}
        <Loaded from={listing}>
          {() =>
            indices.length > 0 ? (
              <ParameterTable
                label="Parameters"
                by="Index"
                rows={indices}
                selected={selected}
                onSelect={setSelected}
              />
            ) : (
              <Empty icon={ListTree} title="No parameters">
                Create an index, or take all those of an IODD.
              </Empty>
            )
          }
        </Loaded>
      </Card>
      {parameter && (
        <Details
          key={[selected, parameter.Type].join()}
          tester={tester}
          parameter={parameter}
          onGone={() => setSelected(undefined)}
        />
      )}
      {adding && <CreateDialog tester={tester} onClose={() => setAdding(false)} onDone={show} />}
    </>
  );
}
