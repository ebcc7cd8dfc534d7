"""Inputs from servers, all of which listen on loopback."""
import base64
import contextlib
import functools
import http.server
import socket
import ssl
import threading
from pathlib import Path

import pytest
from conftest import run, wait_until
from media import PICTURES, convert, make, streams, times

HLS = ("-g", "6", "-hls_time", "0.25", "-hls_playlist_type", "vod")


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        self.server.logins.append(self.headers["Authorization"])
        if self.path.startswith("/locked") and not self.headers["Authorization"]:
            self.send_response(401)
            self.send_header("WWW-Authenticate", 'Basic realm="camera"')
            self.end_headers()
        elif self.path == self.server.stalls:
            with self.send_head() as file:
                self.wfile.write(file.read(3000))
            self.server.ended.wait(60)
        elif self.path == self.server.cuts:
            with self.send_head() as file:
                self.wfile.write(file.read(400))
        elif self.path.endswith(tuple(self.server.manners)):
            self.answer(self.server.manners[self.path])
        else:
            super().do_GET()

    def answer(self, manner):
        """Without a length: plain, slow, in chunks, or in chunks that break off."""
        content = Path(self.translate_path(self.path)).read_bytes()
        parts = [content[k * len(content) // 8:(k + 1) * len(content) // 8] for k in range(8)]
        self.wfile.write(b"HTTP/1.1 200 OK\r\n" + b"Connection: close\r\n" * ("closing" in manner))
        if "chunks" in manner:
            self.wfile.write(b"Transfer-Encoding: chunked\r\n")
            parts = [b"%x\r\n%s\r\n" % (len(part), part) for part in (*parts, b"")]
        if "broken" in manner:
            parts = [*parts[:4], parts[4][:100] * ("within" in manner)]
        for part in (b"\r\n", *parts):
            self.wfile.write(part)
            self.server.ended.wait(0.5 * ("slow" in manner))


@contextlib.contextmanager
def serving(folder, certificate=None, stalls=None, cuts=None, manners=()):
    with http.server.ThreadingHTTPServer(
            ("127.0.0.1", 0), functools.partial(Handler, directory=folder)) as server:
        server.logins, server.stalls, server.cuts = [], stalls, cuts
        server.manners = manners
        server.ended = threading.Event()
        server.handle_error = lambda *_: None
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.url = f"{'https' if certificate else 'http'}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server
        finally:
            server.ended.set()
            server.shutdown()


def refused(url, folder, *flags):
    error = convert(url, folder / "out.mkv", *flags, status=1).stderr
    assert error.count("\n") == 1 and not (folder / "out.mkv").exists()
    return error


@pytest.mark.parametrize("part", ["list0.ts", "list1.ts", "list3.ts"])
def test_a_recording_with_a_part_missing_is_an_error_that_names_it(part, tmp_path):
    make(tmp_path / "list.m3u8", *PICTURES, *HLS)
    (tmp_path / part).unlink()
    with serving(tmp_path) as server:
        assert part in refused(f"{server.url}/list.m3u8", tmp_path)


def test_a_recording_with_a_part_cut_short_is_an_error(tmp_path):
    make(tmp_path / "list.m3u8", *PICTURES, *HLS)
    with serving(tmp_path, cuts="/list2.ts") as server:
        assert "cut short" in refused(f"{server.url}/list.m3u8", tmp_path)


def test_a_live_stream_with_a_part_missing_warns_and_goes_on(tmp_path):
    playlist = make(tmp_path / "list.m3u8", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=24:d=24", "-g",
                    "192", "-hls_time", "8")
    playlist.write_text(playlist.read_text().replace("#EXT-X-ENDLIST", ""))
    (tmp_path / "list1.ts").unlink()
    with serving(tmp_path) as server:
        result = convert(f"{server.url}/list.m3u8", tmp_path / "out.jsonl", "--end", "17")
    assert "Warning" in result.stderr and "list1.ts" in result.stderr
    assert len((tmp_path / "out.jsonl").read_text().splitlines()) == 192 + 24


def test_a_master_playlist_plays_its_best_variant_with_that_ones_sound(tmp_path):
    lines = ["#EXTM3U"]
    for name, size, bits in (("low", "48x32", 1), ("high", "96x64", 9), ("middle", "72x48", 4)):
        make(tmp_path / f"{name}.m3u8", *PICTURES, "-f", "lavfi", "-i", "sine=d=1", "-s", size,
             *HLS)
        lines += [f"#EXT-X-STREAM-INF:BANDWIDTH={bits}00000", f"{name}.m3u8"]
    (tmp_path / "master.m3u8").write_text("\n".join(lines) + "\n")
    with serving(tmp_path) as server:
        assert convert(f"{server.url}/master.m3u8", tmp_path / "out.mkv").stderr == ""
    assert streams(tmp_path / "out.mkv", "v")[0]["width"] == 96
    assert len(times(tmp_path / "out.mkv")) == 24 and len(streams(tmp_path / "out.mkv", "a")) == 1


@pytest.fixture
def certificate(tmp_path):
    certificate = tmp_path / "camera.pem"
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1",
        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", certificate, "-out", certificate)
    return certificate


def test_a_certificate_must_verify_for_a_playlists_parts_too(certificate, tmp_path):
    playlist = make(tmp_path / "list.m3u8", *PICTURES, *HLS)
    with serving(tmp_path, certificate) as secure, serving(tmp_path) as plain:
        playlist.write_text(playlist.read_text().replace("\nlist", f"\n{secure.url}/list"))
        for server in (secure, plain):
            error = refused(f"{server.url}/list.m3u8", tmp_path)
            assert all(word in error for word in ("certificate", "--ca-file", "--insecure"))
        for flags in (["--insecure"], ["--ca-file", certificate]):
            convert(f"{secure.url}/list.m3u8", tmp_path / "out.mkv", "--force", *flags)
            assert len(times(tmp_path / "out.mkv")) == 24


def test_a_server_that_falls_silent_is_an_error(tmp_path):
    make(tmp_path / "in.mkv", *PICTURES)
    with socket.create_server(("127.0.0.1", 0)) as mute, serving(tmp_path,
                                                                 stalls="/in.mkv") as later:
        address = f"127.0.0.1:{mute.getsockname()[1]}/in.mkv"
        for url in (f"http://{address}", f"rtsp://{address}", f"{later.url}/in.mkv"):
            assert "silent for 0.5 s. --timeout" in refused(url, tmp_path, "--timeout", "0.5")


def test_a_password_logs_in_and_is_in_no_message(tmp_path):
    make(tmp_path / "locked.mkv", *PICTURES)
    with serving(tmp_path) as server, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = server.url.replace("://", "://anna:s3cr@t@")
        convert(f"{url}/locked.mkv", tmp_path / "good.mkv")
        assert "Basic " + base64.b64encode(b"anna:s3cr@t").decode() in server.logins
        errors = [refused(f"{url}/absent.mkv", tmp_path),
                  refused(f"{server.url}/absent.mkv?user=anna&password=s3cr", tmp_path),
                  refused(f"rtsp://anna:s3cr@127.0.0.1:{closed.getsockname()[1]}/a", tmp_path),
                  convert("a", tmp_path / "out.mkv", url, "--start", url, status=2).stderr]
    assert all("anna" in error and "s3cr" not in error for error in errors), errors


@pytest.mark.parametrize("name", ["in.ts", "in.mkv", "in.flv"])
@pytest.mark.parametrize("manner", ["plain", "plain closing", "chunks", "chunks closing"])
def test_a_whole_response_needs_no_length(name, manner, tmp_path):
    make(tmp_path / name, *PICTURES)
    with serving(tmp_path, manners={f"/{name}": manner}) as server:
        assert convert(f"{server.url}/{name}", tmp_path / "out.mkv").stderr == ""
    assert len(times(tmp_path / "out.mkv")) == 24


@pytest.mark.parametrize("manner", ["", "closing", "within", "within closing"])
def test_chunks_that_break_off_are_an_error(manner, tmp_path):
    make(tmp_path / "list.m3u8", *PICTURES, *HLS)
    make(tmp_path / "in.ts", *PICTURES)
    manners = dict.fromkeys(["/in.ts", "/list2.ts"], f"chunks broken {manner}")
    with serving(tmp_path, manners=manners) as server:
        assert "broken off" in refused(f"{server.url}/in.ts", tmp_path)
        assert "cut short" in refused(f"{server.url}/list.m3u8", tmp_path)


def dash(folder, timeline=1):
    return make(folder / "list.mpd", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=24:d=2", "-g", "12",
                "-seg_duration", "0.5", "-use_timeline", timeline)


@pytest.mark.parametrize("name, part", [("in.ts", "in.ts"), ("list.m3u8", "list1.ts"),
                                        ("list.mpd", "chunk-stream0-00002.m4s")])
def test_a_slow_server_is_not_a_silent_one(name, part, tmp_path):
    if name == "list.mpd":
        dash(tmp_path)
    else:
        make(tmp_path / name, *PICTURES, *HLS * (name != part))
    with serving(tmp_path, manners={f"/{part}": "plain closing slow"}) as server:
        convert(f"{server.url}/{name}", tmp_path / "out.mkv", "--timeout", "2")
    assert len(times(tmp_path / "out.mkv")) == (48 if name == "list.mpd" else 24)


def test_a_live_playlist_may_pause_for_longer_than_the_timeout_but_not_stall(tmp_path):
    playlist = make(tmp_path / "list.m3u8", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=24:d=8", "-g",
                    "96", "-hls_time", "4")
    whole = playlist.read_text()
    playlist.write_text(whole[:whole.rindex("#EXTINF")])
    with serving(tmp_path) as server:
        def finish():
            wait_until(lambda: len(server.logins) >= 2)
            playlist.write_text(whole)

        threading.Thread(target=finish).start()
        convert(f"{server.url}/list.m3u8", tmp_path / "all.mkv", "--timeout", "1.5")
    assert len(times(tmp_path / "all.mkv")) == 192
    playlist.write_text(whole.replace("#EXT-X-ENDLIST", ""))
    with serving(tmp_path, stalls="/list1.ts") as server:
        assert "silent for 0.5 s" in refused(f"{server.url}/list.m3u8", tmp_path, "--timeout=0.5")


@pytest.mark.parametrize("timeline", [0, 1])
@pytest.mark.parametrize("number", [2, 4])
def test_dash_plays_whole_and_names_a_missing_part(timeline, number, tmp_path):
    dash(tmp_path, timeline)
    with serving(tmp_path) as server:
        assert convert(f"{server.url}/list.mpd", tmp_path / "all.mkv").stderr == ""
        assert len(times(tmp_path / "all.mkv")) == 48
        (tmp_path / f"chunk-stream0-0000{number}.m4s").unlink()
        assert f"0000{number}.m4s" in refused(f"{server.url}/list.mpd", tmp_path)


def test_a_certificate_must_verify_for_dashs_parts_too(certificate, tmp_path):
    manifest = dash(tmp_path)
    with serving(tmp_path, certificate) as secure, serving(tmp_path) as plain:
        manifest.write_text(manifest.read_text().replace(
            "<Period", f"<BaseURL>{secure.url}/</BaseURL><Period"))
        assert "--ca-file" in refused(f"{plain.url}/list.mpd", tmp_path)
        assert secure.logins == []
        for flags in (["--insecure"], ["--ca-file", certificate]):
            convert(f"{plain.url}/list.mpd", tmp_path / "out.mkv", "--force", *flags)
            assert len(times(tmp_path / "out.mkv")) == 48
