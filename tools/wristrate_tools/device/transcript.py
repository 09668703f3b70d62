"""Turns the packets of the watch's ECG service into a .wrr file. docs/radio.md gives them."""

from collections.abc import Callable

from wristrate_tools.formats import wrr

_COUNTER_BYTES = _SAMPLE_BYTES = 2
_COUNTER_RANGE = 1 << 16
# As the watch itself writes them.
_SAMPLES_A_CHUNK = 125


class Transcript:
    """Hands `save` each chunk, with the bytes that it adds to the file.

    The file begins at the first sample received. Samples that never came are left out, which
    the chunks' sample numbers show as a gap.
    """

    def __init__(self, save: Callable[[bytes, wrr.Chunk], None]) -> None:
        self.header: bytes | None = None
        self.ended = False
        # Samples so far, with the gaps.
        self.length = 0
        self._save = save
        self._origin = 0
        self._events = self._samples = b""

    def take_events(self, packet: bytes) -> None:
        self._events += packet
        taken = 0
        for chunk in wrr.chunks(self._events):
            self._take_event(chunk)
            taken = chunk.stop
        self._events = self._events[taken:][-wrr.LONGEST_CHUNK :]

    def take_samples(self, packet: bytes) -> None:
        counter, codes = int.from_bytes(packet[:_COUNTER_BYTES], "little"), packet[_COUNTER_BYTES:]
        if self.header is None or self.ended or not codes or len(codes) % _SAMPLE_BYTES:
            return
        if not self.length:
            self._origin = counter
            self._write(wrr.HEADER, 0, self.header, wrr.START)
        first = self._place(counter)
        if first < self.length:
            return
        if first > self.length:
            self.flush()
        self._samples += codes
        self.length = first + len(codes) // _SAMPLE_BYTES
        if self._waiting() >= _SAMPLES_A_CHUNK:
            self._write_samples(_SAMPLES_A_CHUNK)

    def flush(self) -> None:
        """Save the samples that were waiting to fill a chunk."""
        while count := self._waiting():
            # Only an odd number fills a multiple of four bytes.
            self._write_samples(count - 1 | 1)

    def end(self, length: int = 0) -> None:
        """Close the file whole, at the watch's own length if that is known."""
        self.flush()
        if self.length and not self.ended:
            self._write(wrr.END, max(length, self.length), bytes(2))
        self.ended = True

    def _take_event(self, chunk: wrr.Chunk) -> None:
        sample = self._place(chunk.sample)
        if chunk.kind == wrr.HEADER:
            self.header = chunk.body
        elif chunk.kind == wrr.END:
            self.end(sample)
        elif self.length and sample >= 0 and not self.ended:
            self._write(chunk.kind, sample, chunk.body)

    def _place(self, counter: int) -> int:
        """Of the samples of the file that have this count, that nearest to the present."""
        half = _COUNTER_RANGE // 2
        return self.length + (counter - self._origin - self.length + half) % _COUNTER_RANGE - half

    def _waiting(self) -> int:
        return len(self._samples) // _SAMPLE_BYTES

    def _write_samples(self, count: int) -> None:
        first, size = self.length - self._waiting(), count * _SAMPLE_BYTES
        body, self._samples = self._samples[:size], self._samples[size:]
        self._write(wrr.SAMPLES, first, body)

    def _write(self, kind: bytes, sample: int, body: bytes, before: bytes = b"") -> None:
        data = before + wrr.encode(kind, sample, body)
        self._save(data, wrr.Chunk(kind, sample, body, len(before), len(data)))
