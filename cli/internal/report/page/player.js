// Playing and stepping through the slots.

function createPlayer() {
  const [slider, speed, play, position] = ["slot", "speed", "play", "position"].map(byId);
  const goTo = (slot) => update({ slot: clamp(slot, 0, slotCount), playing: false });
  const fastestTick = 30; // milliseconds; a higher speed skips slots instead
  let timer;

  function advance(slots) {
    const slot = Math.min(state.slot + slots, slotCount);
    update({ slot, playing: slot < slotCount });
  }

  // The next step is timed from the last drawing, so a slow machine or a hidden tab falls behind gracefully.
  function scheduleNext() {
    const slots = Math.ceil((speed.value * fastestTick) / 1000);
    timer = setTimeout(() => state.playing && advance(slots), (1000 * slots) / speed.value);
  }

  play.onclick = () => {
    if (state.playing) return update({ playing: false });
    if (state.slot === slotCount) update({ slot: 0 });
    advance(1);
  };
  byId("back").onclick = () => goTo(state.slot - 1);
  byId("next").onclick = () => goTo(state.slot + 1);
  slider.oninput = () => goTo(slider.valueAsNumber);

  // Start at the slowest speed that plays everything in a minute, if the eye can follow it.
  speed.value = [1, 3, 10].find((rate) => slotCount <= 60 * rate) ?? 30;
  const caption = (slot) => `Slot ${number(slot)} of ${number(slotCount)}`;
  position.style.minWidth = `${caption(slotCount).length - 1}ch`;

  views.push((keys) => {
    if (!keys.has("slot") && !keys.has("playing")) return;
    // A screen reader is told of each step, but not of each slot that plays.
    for (const live of [position, byId("node")]) live.setAttribute("aria-live", state.playing ? "off" : "polite");
    slider.value = state.slot;
    position.value = caption(state.slot);
    play.textContent = state.playing ? "Pause" : "Play";
    clearTimeout(timer);
    if (state.playing) scheduleNext();
  });
  return { goTo };
}
