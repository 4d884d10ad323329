// The socket to the daemon. It reconnects by itself, and knows when what it hears is no longer live.
//
//   link.on(name, fn)      fn(message) for each message whose `event` is name; gives the way to stop
//   link.want(topic, on)   asks for a topic's messages, also after each reconnection
//   link.send(command)     {do: "pause"}, {do: "goto", song, section}, ...; false if there is no connection
//   link.last(name)        the latest message of that name on this connection
//
// Each connection begins with `hello` ({role: "full" or "watch"}), `show` ({phase, running, name, songs, ...}) and the
// latest event of each kind, so forget the old state at `hello`. `link` ({state}) tells of each change of link.state:
// connecting, live, hung (the daemon's loop has stopped), lost, or refused (the secret link is no longer good).

const SILENT_MS = 2000; // four of the server's beats
const LATE_MS = 2000; // a beat that took so much longer than the quickest has been in a queue
const CONNECT_MS = 5000;
const RETRY_MS = [100, 300, 600, 1000];
const TRIES_BEFORE_ASKING = 3;

class Link {
  state = "connecting";
  role = null;
  #socket = null;
  #handlers = new Map();
  #last = new Map();
  #topics = new Set();
  #timer = 0;
  #tries = 0;
  #clock = 0;
  #heardAt = 0;
  #quickest = Infinity;

  constructor() {
    // Not before the page's modules have all run, so that none of them misses the first messages.
    const loaded = performance.getEntriesByType("navigation")[0]?.domContentLoadedEventStart > 0;
    if (loaded) setTimeout(() => this.#connect());
    else document.addEventListener("DOMContentLoaded", () => this.#connect());
    // Timers stand still while a tablet sleeps, so what is on the screen may be old.
    document.addEventListener("visibilitychange", () => {
      if (this.live && Date.now() - this.#heardAt > SILENT_MS) this.#drop();
    });
  }

  get live() {
    return this.state === "live";
  }

  on(name, handler) {
    if (!this.#handlers.has(name)) this.#handlers.set(name, new Set());
    this.#handlers.get(name).add(handler);
    return () => this.#handlers.get(name).delete(handler);
  }

  last(name) {
    return this.#last.get(name);
  }

  want(topic, on = true) {
    if (on) this.#topics.add(topic);
    else this.#topics.delete(topic);
    this.send({ do: "want", topics: [...this.#topics] });
  }

  // Nothing is kept for later, and the server's clock goes along: a command that comes late would be a wrong cue.
  send(command) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify({ ...command, clock: this.#clock }));
    return true;
  }

  #connect() {
    const socket = (this.#socket = new WebSocket(`ws://${location.host}/socket`));
    socket.onmessage = ({ data }) => this.#take(JSON.parse(data));
    socket.onclose = () => this.#drop();
    this.#expect(CONNECT_MS);
  }

  #take(message) {
    if (message.event === "hello") {
      this.role = message.role;
      this.#last.clear();
      this.#quickest = Infinity;
      this.#tries = 0;
      this.#clock = message.clock;
      if (this.#topics.size) this.send({ do: "want", topics: [...this.#topics] });
    }
    if (message.event === "beat") {
      const took = performance.now() - message.clock * 1000;
      this.#quickest = Math.min(this.#quickest + 0.1, took); // the two clocks drift apart
      if (took - this.#quickest > LATE_MS) return this.#drop();
      this.#clock = message.clock;
      this.#heardAt = Date.now();
      this.#expect(SILENT_MS);
      this.#become(message.live ? "live" : "hung");
    }
    this.#emit(message);
  }

  #expect(ms) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#drop(), ms);
  }

  #drop() {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = socket.onmessage = socket.onclose = null;
    socket.close();
    if (this.state !== "refused") this.#become("lost");
    if (this.#tries >= TRIES_BEFORE_ASKING) this.#askWhy();
    this.#timer = setTimeout(() => this.#connect(), RETRY_MS[Math.min(this.#tries++, RETRY_MS.length - 1)]);
  }

  // A WebSocket never tells why it was not opened.
  async #askWhy() {
    const answer = await fetch("/socket", { signal: AbortSignal.timeout?.(CONNECT_MS) }).catch(() => null);
    if (this.#tries) this.#become(answer?.status === 403 ? "refused" : "lost");
  }

  #become(state) {
    if (state === this.state) return;
    this.state = state;
    this.#emit({ event: "link", state, live: this.live });
  }

  #emit(message) {
    this.#last.set(message.event, message);
    for (const handler of [...(this.#handlers.get(message.event) ?? [])]) {
      try {
        handler(message);
      } catch (error) {
        console.error(error); // one view's fault must not freeze the others
      }
    }
  }
}

export const link = new Link();
export default link;
