// Which lines are in view. A page is a column of equal slots, and line k always stands in the same one.

const TURN_AHEAD_SECONDS = 5;
const LAST_MOMENT_SECONDS = 0.8;
const USUAL_SHARE = 0.9; // of the lines fit a slot; a taller one is drawn a little smaller
const LEAST_SLOT = 12; // staff spaces, so that lines of one staff do not crowd
const LEAST_SHRINK = { forASecondLine: 0.7, forAnother: 0.93 };

/** How many lines a page holds, and the pixels to a staff space. */
export function fitPage(lines, width, height) {
  const heights = lines.map((line) => line.height).sort((a, b) => a - b);
  const usual = Math.max(heights[Math.ceil(USUAL_SHARE * (heights.length - 1))], LEAST_SLOT);
  const fullWidth = width / lines[0].width;
  const room = height / (usual * fullWidth);
  const shrink = room < 2 ? LEAST_SHRINK.forASecondLine : LEAST_SHRINK.forAnother;
  const another = room / Math.ceil(room) >= shrink;
  const slots = Math.max(1, another ? Math.ceil(room) : Math.floor(room));
  return { slots, space: Math.min(fullWidth, height / slots / usual) };
}

export function linesOfPage(page, slots) {
  return Array.from({ length: slots }, (_, slot) => page * slots + slot);
}

/**
 * The page turns ahead of the player, all but the line being played, which stays until it is over.
 * Where the next line needs that very slot, the whole page turns at the last moment.
 */
export function linesInView(line, next, slots) {
  const pageOf = (index) => Math.floor(index / slots);
  const current = linesOfPage(pageOf(line), slots);
  if (!next || pageOf(next.line) === pageOf(line) || next.seconds > TURN_AHEAD_SECONDS) return current;
  const turned = linesOfPage(pageOf(next.line), slots);
  if (next.line % slots === line % slots) return next.seconds <= LAST_MOMENT_SECONDS ? turned : current;
  turned[line % slots] = line;
  return turned;
}
