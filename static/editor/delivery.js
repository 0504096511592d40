// Sends a sheet's outbox, and keeps in it whatever did not land. This needs no part of the sheet's page.

import { afterJoining } from "./paths.js";

const GIVE_UP_AFTER = 20000;
const MOST_AT_ONCE = 5000;
const GONE = "This sheet has been removed, or is no longer open to you.";

// Gives the server's `answer`, or the `failure` that kept it from coming.
export async function deliver(outbox, { version = -1, shape = "", action } = {}) {
  const entries = outbox.toSend.slice(0, MOST_AT_ONCE);
  // If the answer is lost, the server may hold this text; that must not look like someone else's entry.
  for (const entry of entries.filter(({ was, text }) => !was.includes(text))) {
    outbox.put({ ...entry, was: [entry.was[0], ...entry.was.slice(1).slice(-100), entry.text] });
  }
  const edits = entries.map(({ path, text, was, given, after, goes_on, layout }) => ({ path, text, was, given, after, goes_on, layout }));
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]").value;
  const response = await fetch(outbox.url, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": token },
    body: JSON.stringify({ version, shape, edits, action }),
    redirect: "manual",
    signal: AbortSignal.timeout(GIVE_UP_AFTER),
  }).catch(() => null);
  const answer = response?.status === 404 ? { refusal: GONE, gone: true } : await response?.json().catch(() => null);
  if (!answer) {
    const signedOut = response?.type === "opaqueredirect" || response?.status === 403;
    return { failure: signedOut ? "Signed out: reload to sign in" : response ? "The server cannot save" : "Offline" };
  }
  if (answer.refusal) {
    for (const entry of outbox.toSend) outbox.put({ ...entry, refused: answer.refusal, gone: answer.gone });
  } else if (!answer.unchanged) {
    entries.forEach((entry, index) => settle(outbox, entry, answer.saved[index]));
    followJoinedRows(outbox, answer.joined);
  }
  return { answer };
}

function settle(outbox, sent, { text, conflict }) {
  const latest = outbox.find(sent);
  if (!latest) return;
  const entry = { ...latest, refused: undefined, gone: undefined };
  if (conflict) outbox.replace(latest, { ...entry, held: conflict });
  else if (latest.text !== sent.text) outbox.put({ ...entry, was: [text] });
  else outbox.drop(latest);
}

function followJoinedRows(outbox, joined) {
  for (const entry of outbox.toSend.filter(({ layout }) => layout === undefined)) {
    const moved = { ...entry, path: afterJoining(entry.path, joined) };
    if (!outbox.find(moved)) outbox.replace(entry, moved);
  }
}
