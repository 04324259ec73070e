// The daemon's API. A refusal is thrown as an Error whose message is fit to show.

const RETRY_MILLISECONDS = 1000;
let socket = null;
let lastCommand = Promise.resolve();

export async function request(method, path, body) {
  const content = body === undefined || body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(path, { method, body: content }).catch(() => {
    throw new Error("the stand does not answer");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.status === 204 ? null : response.json();
}

/** Commands go one at a time, so that they arrive in the order given. */
export function command(action, details = {}) {
  const send = () => request("POST", "/api/command", { action, ...details });
  lastCommand = lastCommand.then(send, send);
  return lastCommand;
}

export function tap(key, down) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ type: "tap", key, down }));
}

/** `handlers` has one function for each type of news, and `connection`. It reconnects for ever. */
export function listen(handlers) {
  socket = new WebSocket(`ws://${location.host}/api/events`);
  socket.onopen = () => handlers.connection(true);
  socket.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    handlers[news.type]?.(news);
  };
  socket.onclose = () => {
    handlers.connection(false);
    setTimeout(listen, RETRY_MILLISECONDS, handlers);
  };
}
