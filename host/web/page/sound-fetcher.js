// A worker that passes each block of sound from its socket on to sound-player.js.

const RETRY_MS = 500;
const MOST_UNHEARD = 100; // blocks: a player that is suspended would let them pile up

/**
 * @param {string} address
 * @param {MessagePort} player
 */
function fetchSound(address, player) {
  let unheard = 0;
  player.onmessage = () => {
    unheard = 0;
  };
  const socket = new WebSocket(address);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => unheard++ < MOST_UNHEARD && player.postMessage(data, [data]);
  socket.onclose = () => setTimeout(fetchSound, RETRY_MS, address, player);
}

self.onmessage = (event) => fetchSound(event.data, event.ports[0]);

export {};
