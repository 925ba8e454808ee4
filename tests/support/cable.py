"""A serial cable between two programs."""

import contextlib
import os
import select
import threading
import tty


class Cable(threading.Thread):
    """Two ptys, each of which gets what the other sends. An end may also hear itself, octet by
    octet, as behind a transceiver. What nobody reads is lost, as on a wire."""

    def __init__(self, echoes=(False, False), links=()):
        super().__init__(daemon=True)
        self.ends = [os.openpty(), os.openpty()]
        for near, far in self.ends:
            tty.setraw(far)
            os.set_blocking(near, False)
        self.paths = [os.ttyname(far) for _, far in self.ends]
        for link, path in zip(links, self.paths):
            link.unlink(missing_ok=True)
            link.symlink_to(path)
        self.links = links
        self.echoes = echoes
        self.sent = [b"", b""]
        self.is_cut = False
        self.is_closed = False
        self.start()

    def run(self):
        near = [end[0] for end in self.ends]
        while not self.is_closed:
            for descriptor in select.select(near, [], [], 0.05)[0]:
                with contextlib.suppress(BlockingIOError):
                    side, octets = near.index(descriptor), os.read(descriptor, 4096)
                    self.sent[side] += octets
                    for octet in octets if self.echoes[side] else b"":
                        os.write(descriptor, bytes([octet]))
                    if not self.is_cut:
                        os.write(near[1 - side], octets)

    def close(self):
        """Both ports go away, as an adapter that is pulled does."""
        if not self.is_closed:
            self.is_closed = True
            self.join()
            for link in self.links:
                link.unlink()
            for descriptor in sum(self.ends, ()):
                os.close(descriptor)
