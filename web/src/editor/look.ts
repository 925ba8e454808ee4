/** The editor's colours. They are the theme's tokens, so they follow light and dark. */
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

function tint(token: string, percent: number): string {
  return `color-mix(in srgb, var(--${token}) ${percent}%, transparent)`;
}

const colors = HighlightStyle.define([
  { tag: tags.tagName, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.attributeName, color: "var(--series-4)" },
  { tag: tags.attributeValue, color: "var(--good)" },
  {
    tag: [tags.angleBracket, tags.definitionOperator, tags.processingInstruction],
    color: "var(--muted)",
  },
  { tag: tags.comment, color: "var(--muted)" },
]);

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": {
    fontFamily: "var(--mono)",
    fontVariantLigatures: "none",
    lineHeight: "1.6",
    scrollbarWidth: "thin",
  },
  ".cm-content": { padding: "8px 0", caretColor: "var(--text)" },
  ".cm-gutters": { border: "0", background: "var(--surface)", color: "var(--muted)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "32px", paddingRight: "10px" },
  ".cm-activeLine": { background: "none" },
  "&.cm-focused .cm-activeLine": { background: tint("muted", 8) },
  ".cm-line.cm-running, &.cm-focused .cm-line.cm-running": {
    background: tint("warning", 20),
    boxShadow: "inset 3px 0 var(--warning)",
  },
  ".cm-snippetField": { background: tint("accent", 16) },
  ".cm-lintRange-error": {
    background: "none",
    textDecoration: "underline wavy var(--bad)",
    textUnderlineOffset: "3px",
  },
  ".cm-lint-marker-error": {
    content: "normal",
    width: "8px",
    height: "8px",
    margin: "3px 0 0 4px",
    borderRadius: "50%",
    background: "var(--bad)",
  },
  ".cm-diagnostic-error": { borderLeftColor: "var(--bad)" },
  ".cm-diagnosticAction": { background: "var(--accent)", color: "var(--on-accent)" },
  ".cm-tooltip": {
    border: "1px solid var(--line-strong)",
    borderRadius: "var(--radius-small)",
    background: "var(--surface)",
    boxShadow: "var(--shadow-high)",
    color: "var(--text)",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": {
    maxWidth: "440px",
    maxHeight: "16em",
    padding: "4px",
    fontFamily: "var(--mono)",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "4px 8px", borderRadius: "4px" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: tint("accent", 18),
    color: "inherit",
  },
  ".cm-completionMatchedText": {
    color: "var(--accent)",
    fontWeight: "700",
    textDecoration: "none",
  },
  ".cm-completionDetail": { marginLeft: "12px", color: "var(--muted)", font: "12px var(--sans)" },
  ".cm-tooltip.cm-completionInfo, .cm-help": { maxWidth: "320px", padding: "8px 10px" },
  ".cm-panels": { borderColor: "var(--line)", background: "var(--sunken)", color: "inherit" },
  ".cm-textfield, .cm-button": {
    border: "1px solid var(--line-strong)",
    borderRadius: "4px",
    background: "var(--surface)",
    color: "inherit",
    fontSize: "12.5px",
  },
  ".cm-panel.cm-search [name=close]": { color: "inherit" },
  ".cm-searchMatch": { background: tint("warning", 28) },
});

export const look = [theme, syntaxHighlighting(colors)];
