// Follows all entities with Home Assistant's own client library. Prints them as one line of JSON
// whenever the state of witness.mark changes, and ends with its input.
// Usage: node witness.js URL TOKEN
import {
  ERR_INVALID_AUTH, createConnection, createLongLivedTokenAuth, subscribeEntities,
} from "home-assistant-js-websocket";
import WebSocket from "ws";

globalThis.WebSocket = WebSocket;

const auth = createLongLivedTokenAuth(process.argv[2], process.argv[3]);
const connection = await createConnection({ auth }).catch((error) => {
  console.log(error === ERR_INVALID_AUTH ? "invalid auth" : `error ${error}`);
  process.exit(1);
});
let printed;

subscribeEntities(connection, (entities) => {
  const mark = entities["witness.mark"]?.state;

  if (mark !== printed) console.log(JSON.stringify(entities));
  printed = mark;
});
process.stdin.on("end", () => process.exit(0)).resume();
