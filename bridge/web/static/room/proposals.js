// The buttons that replace all of a first take's sections at once.

import { button } from "./dom.js";
import { complain, job, remove, settled, store, tell } from "./store.js";
import { count } from "./words.js";

// `step` is 1 for a section more, -1 for one fewer, and 0 to start afresh.
async function propose(file, step) {
  const song = store.number;
  const sections = () => store.state.songs[song].sections.length;
  await settled();
  const [before, { revision }] = [sections(), store.state];
  const { stopped } = await job("propose", { file, song, count: step && before + step });
  if (stopped) return;
  if (store.state.revision === revision) tell(["There is nothing else to propose. Change the rest yourself."], true);
  else tell([`Proposed: ${count(sections(), "section")}. Undo brings back the ${before} from before.`], true);
}

export function proposalTools(file, marks) {
  const offer = (text, step) => button(text, () => propose(file, step).catch(complain), { look: "small" });
  const clear = () => remove("clear_marks", { song: store.number, take: 0 }, "Every section but the first");
  return [
    marks.length > 0 && offer("More sections", 1),
    marks.length > 1 && offer("Fewer", -1),
    offer("Propose again", 0),
    marks.length > 1 && button("Clear all", clear, { look: "small" }),
  ];
}
