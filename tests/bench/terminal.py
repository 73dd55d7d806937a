"""Bytes and time for a frame in each of the terminal's protocols, on a direct link and on a slow one."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "program"))
from emulator import Terminal  # noqa: E402

print("A drag of 3 s on the bundled knot, in 160 by 50 cells of 8 by 16 pixels. The slow link has 5 Mbit/s and 50 ms")
print("each way. The last two columns count from the drag's end.\n")
print("| Protocol | Link | kB at rest | kB moving | ms a frame | Frames a second | Stops, ms | Is sharp, ms |")
print("|---|---|---|---|---|---|---|---|")
for kind in ("kitty", "iterm", "sixel", "blocks"):
    for link, rate, delay in [("direct", None, 0), ("slow", 625e3, 0.05)]:
        terminal = Terminal([Path(sys.argv[1]) / "trifill-view"], kind, rate, delay, columns=160, rows=50)
        terminal.run_for(2)
        before = terminal.bytes
        start, end = terminal.drag(3)
        moving = terminal.bytes - before
        count = sum(start < when <= end for when, _ in terminal.frames)
        terminal.run_for(1.5)
        *_, stop, sharp = (1000 * max(when - end, 0) for when, _ in terminal.frames)
        terminal.close()
        print(
            f"| {kind} | {link} | {terminal.last_frame_bytes / 1000:.0f} | {moving / count / 1000:.0f} |"
            f" {3000 / count:.0f} | {count / 3:.0f} | {stop:.0f} | {sharp:.0f} |"
        )
