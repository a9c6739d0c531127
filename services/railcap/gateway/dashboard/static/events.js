// Hearing of new versions.

const RETRY_MS = 3000;

/** `onStudy` first gets each study's present version. `onConnection` is told true or false. */
export function followStudies(onStudy, onConnection) {
  let source, retry;

  function connect() {
    source?.close();
    clearTimeout(retry);
    // A browser allows only six connections to a host, so tabs in the background give theirs up.
    if (document.hidden) return;
    source = new EventSource("/api/v1/events?kind=study-changed");
    source.onopen = () => onConnection(true);
    source.onerror = () => {
      onConnection(false);
      if (source.readyState === EventSource.CLOSED) retry = setTimeout(connect, RETRY_MS);
    };
    source.onmessage = (message) => {
      const event = JSON.parse(message.data);
      if (event.type.endsWith(".study-changed")) onStudy(event.data);
    };
  }

  document.addEventListener("visibilitychange", connect);
  connect();
}
