// Lays map tiles where Python says. A tile that is already there is moved, not fetched again.
function render({ model, el }) {
  const images = new Map();
  el.classList.add("casc-streets");

  function reportFailures() {
    const failed = [...images.values()].some((image) => image.hidden);
    el.classList.toggle("casc-tiles-failed", failed);
  }

  function newImage(address) {
    const image = new Image();
    image.alt = "";
    image.referrerPolicy = "origin"; // Tile servers ask for it. The rest of the page's address stays private.
    image.onerror = () => {
      image.hidden = true;
      reportFailures();
    };
    image.src = address;
    return el.appendChild(image);
  }

  function layOut() {
    const tiles = model.get("tiles");
    for (const [address, image] of images) {
      if (tiles.some((tile) => tile.address === address)) continue;
      image.remove();
      images.delete(address);
    }
    for (const { address, matrix } of tiles) {
      if (!images.has(address)) images.set(address, newImage(address));
      images.get(address).style.transform = `matrix(${matrix.join()})`;
    }
    reportFailures();
  }

  model.on("change:tiles", layOut);
  layOut();
}

export default { render };
