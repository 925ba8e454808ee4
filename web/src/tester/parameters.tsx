/** Showing, creating and changing the test device's indices and their items. */
import { Button } from "../ui/button";
import { spacedOctets } from "../ui/format";
import { Dialog } from "../ui/layout";
import { announce } from "../ui/messages";
import { type Column, Table } from "../ui/table";
import { CallForm, type Draft, Group } from "./form";
import type { PanelProps, Values } from "./model";

const HOLDERS: Partial<Record<string, string>> = {
  BooleanT: "Value",
  UIntegerT: "Value",
  IntegerT: "Value",
  TimeSpanT: "Value",
  Float32T: "Real",
  StringT: "Text",
};

/** The value of the function that holds a parameter of this type. */
function holderOf(type: Values[string]): string {
  return HOLDERS[String(type)] ?? "Data";
}

/** Takes an integer from its octets: one of over 53 bits has lost digits on its way here. */
function exact(parameter: Values): Values {
  const { Value, Data, Type, Length, BitLength = 8 * Number(Length) } = parameter;
  if (Value === undefined || Type === "BooleanT") return parameter;
  const cut = Type === "UIntegerT" ? "asUintN" : "asIntN";
  return {
    ...parameter,
    Value: String(BigInt[cut](Number(BitLength), BigInt(`0x${String(Data)}`))),
  };
}

function shownValue(parameter: Values): string {
  const holder = holderOf(parameter.Type);
  return holder === "Data" ? "" : String(exact(parameter)[holder] ?? "");
}

interface TableProps {
  label: string;
  by: "Index" | "SubIndex";
  rows: Values[];
  selected?: number;
  onSelect: (number: number) => void;
}

export function ParameterTable({ label, by, rows, selected, onSelect }: TableProps) {
  const title = by === "Index" ? by : "Subindex";
  const choose = (row: Values) => (
    <button
      type="button"
      class="row-choice numeric"
      aria-label={`${title} ${Number(row[by])}`}
      aria-pressed={row[by] === selected}
      onClick={() => onSelect(Number(row[by]))}
    >
      {row[by]}
    </button>
  );
  const columns: Column<Values>[] = [
    { title, width: 88, cell: choose },
    { title: "Type", width: 110, cell: (row) => row.Type },
    by === "Index"
      ? { title: "Octets", width: 90, class: "numeric", cell: (row) => row.Length }
      : {
          title: "Bits",
          width: 90,
          class: "numeric",
          cell: (row) => `${Number(row.BitLength)} at ${Number(row.BitOffset)}`,
        },
    { title: "Access", width: 70, cell: (row) => row.Access },
    { title: "Value", class: "clipped", cell: shownValue },
    {
      title: "Data",
      class: "mono muted clipped",
      cell: (row) => spacedOctets(String(row.Data ?? "")),
    },
  ];
  return (
    <div class="choice-table">
      <Table label={label} columns={columns} rows={rows} rowKey={(row) => Number(row[by])} />
    </div>
  );
}

function valueField({ field }: Draft, type: Values[string]) {
  const holder = holderOf(type);
  return field(holder, {
    label: holder === "Data" ? "Octets" : "Value",
    wide: holder === "Data" || holder === "Text",
  });
}

export function ValueForm({
  tester,
  place,
  current,
}: PanelProps & { place: Values; current: Values }) {
  const hasItems = current.Type === "RecordT" || current.Type === "ArrayT";
  return (
    <CallForm
      tester={tester}
      function={place.SubIndex ? "SubIndex" : "Index"}
      fixed={place}
      current={exact(current)}
    >
      {(draft) => (
        <Group title="At the device">
          {valueField(draft, current.Type)}
          {draft.field("Access")}
          {hasItems && draft.field("SubIndexAccess", { label: "Single items" })}
        </Group>
      )}
    </CallForm>
  );
}

export function RangeForm({ tester, place }: PanelProps & { place: Values }) {
  return (
    <CallForm
      tester={tester}
      function="AddRange"
      fixed={place}
      action="Add range"
      onDone={() => announce("good", "The range is added.")}
    >
      {({ field }) => (
        <Group title="Allowed values">
          {field("Min")}
          {field("Max", { placeholder: "As Min" })}
        </Group>
      )}
    </CallForm>
  );
}

const SIZED = ["UIntegerT", "IntegerT", "StringT", "OctetStringT"];

function indexFields(draft: Draft) {
  const { field, text } = draft;
  const type = text("Type");
  return [
    field("Index"),
    field("Type"),
    field("Access"),
    SIZED.includes(type) && field("Length", { placeholder: "Auto" }),
    type === "ArrayT" && [
      field("Elements"),
      field("ElementType", { placeholder: "UIntegerT" }),
      field("BitLength", { placeholder: "Auto" }),
    ],
    type !== "RecordT" && valueField(draft, type),
  ];
}

function itemFields(draft: Draft) {
  const { field, text } = draft;
  return [
    field("SubIndex", { label: "Subindex" }),
    field("Type"),
    field("Access"),
    field("BitLength", { placeholder: "Auto" }),
    field("BitOffset", { placeholder: "At the end" }),
    valueField(draft, text("Type")),
  ];
}

interface CreateProps extends PanelProps {
  /** The index of the record that gets an item. */
  record?: number;
  onDone: (created: Values) => void;
  onClose: () => void;
}

export function CreateDialog({ tester, record, onDone, onClose }: CreateProps) {
  const done = (created: Values) => {
    onDone(created);
    onClose();
  };
  return (
    <Dialog title={record ? `New item of index ${record}` : "New index"} onClose={onClose}>
      <CallForm
        tester={tester}
        function={record ? "SubIndex" : "Index"}
        fixed={{ Index: record }}
        initial={{ Type: "UIntegerT", Access: "rw" }}
        action="Create"
        extra={() => <Button onClick={onClose}>Cancel</Button>}
        onDone={done}
      >
        {(draft) => <Group>{record ? itemFields(draft) : indexFields(draft)}</Group>}
      </CallForm>
    </Dialog>
  );
}
