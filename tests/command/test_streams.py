"""Inputs from servers, all of which listen on loopback."""
import base64
import contextlib
import functools
import http.server
import socket
import ssl
import threading

import pytest
from conftest import run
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
        else:
            super().do_GET()


@contextlib.contextmanager
def serving(folder, certificate=None, stalls=None, cuts=None):
    with http.server.ThreadingHTTPServer(
            ("127.0.0.1", 0), functools.partial(Handler, directory=folder)) as server:
        server.logins, server.stalls, server.cuts = [], stalls, cuts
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


def test_a_certificate_must_verify_for_a_playlists_parts_too(tmp_path):
    certificate = tmp_path / "camera.pem"
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1",
        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", certificate, "-out", certificate)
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
