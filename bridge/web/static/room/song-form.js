// The form of a song: its name, key, tempo and score.

import { chooseFiles, upload } from "./bringing.js";
import { openDialog } from "./dialog.js";
import { h, iconButton } from "./dom.js";
import { formFields } from "./fields.js";
import { complain, edit, refresh, remove, store, tell } from "./store.js";

export const settingsButton = (song, number) =>
  iconButton("sliders", `Settings of ${song.name}`, () => editSong(song, number));

function editSong(song, number) {
  const fields = formFields(store.forms.song, song.value);
  const leaving = (action) => (given) => [dialog.close(), action(given)];
  async function addScores(files) {
    for (const file of files) await upload(file, { "score-of": song.name });
    await refresh();
    tell([`The score of "${song.name}" was added. To turn it, add actions for its page in Cues.`], true);
  }
  const part = (name) => {
    const drop = leaving(() => remove("remove_score", { song: number, part: name }, "The score"));
    return h("span.tag", {}, name ?? "its score", iconButton("cross", `Remove ${name ?? "the score"}`, drop));
  };
  const choose = chooseFiles(
    "Add a score",
    leaving((files) => addScores(files).catch(complain)),
    { accept: ".pdf,.png,.jpg,.jpeg", multiple: true, look: "small" },
  );
  const help = h("small.dim", {}, `For the stage page: a PDF or images, up to ${store.forms.limits.score} MB each.`);
  const dialog = openDialog({
    title: song.name,
    content: [
      fields.element,
      h("fieldset.field", {}, h("legend", {}, "Score"), h("div.tags", {}, song.score.map(part), choose), help),
    ],
    save: () => edit("set_song", { song: number, value: fields.read() }),
    tools: [["Remove", () => remove("remove_song", { song: number }, `"${song.name}"`), "danger"]],
    mistakes: song.problems,
  });
}
