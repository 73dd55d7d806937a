"""Every picture format's size is known from its header: a small one is read, a huge one refused unread."""

import io
import struct

import numpy as np
import pytest
from PIL import Image

import models
from models import MAPPED, ORANGE


def tiff(order, width, height):
    tags = [(256, width), (257, height)]
    entries = b"".join(struct.pack(order + "HHII", tag, 4, 1, value) for tag, value in tags)
    return (b"II" if order == "<" else b"MM") + struct.pack(order + "HIH", 42, 8, len(tags)) + entries + bytes(4)


def svg(size):
    return f'<svg stroke-width="1" {size}><rect width="400" height="400" fill="#ff6600"/></svg>'.encode()


W, H = 20000, 17000
BITMAP = struct.pack("<IiiHH", 40, W, -H, 1, 24) + bytes(24)
JXL = b"\xff\x0a" + (2 << 1 | (H - 1) << 3 | 2 << 24 | (W - 1) << 26).to_bytes(6, "little")
HUGE = {
    "tiff": tiff("<", W, H),
    "tiff-big-endian": tiff(">", W, H),
    "bigtiff": b"II" + struct.pack("<HHHQQHHQQHHQQ", 43, 8, 0, 16, 2, 256, 16, 1, W, 257, 3, 1, H),
    "jpeg": b"\xff\xd8\xff\xe0\0\2junk\xff\xff\xc0" + struct.pack(">HBHH", 17, 8, H, W),
    "gif-frame": b"GIF89a\1\0\1\0\0\0\0!\xfe\1,\0," + struct.pack("<4H", 0, 0, W, H),
    "bmp": b"BM" + bytes(12) + BITMAP,
    "bmp-os2": b"BM" + bytes(12) + struct.pack("<IHHHH", 12, W, H, 1, 24),
    "ico": struct.pack("<3H12xI", 0, 1, 1, 22) + BITMAP,
    "webp": b"RIFF\0\0\0\0WEBPVP8X" + bytes(8) + (W - 1).to_bytes(3, "little") + (H - 1).to_bytes(3, "little"),
    "avif": b"\0\0\0\x0cftypavif\0\0\0\x14ispe" + struct.pack(">3I", 0, W, H),
    "jxl": JXL,
    "jxl-boxed": b"\0\0\0\x0cJXL \r\n\x87\n\0\0\0\0jxlc" + JXL,
    "qoi": b"qoif" + struct.pack(">2I", W, H),
    "xcf": b"gimp xcf file\0" + struct.pack(">2I", W, H),
    "lbm": b"FORM\0\0\0\0ILBMBMHD" + struct.pack(">I2H", 20, W, H),
    "pcx": b"\x0a\x05\1\x08" + struct.pack("<4H", 1, 1, W, H),
    "pnm": f"P6\n# 1 1\n{W} {H}\n255\n".encode(),
    "xv": f"P7 332\n#END_OF_COMMENTS\n{W} {H} 255\n".encode(),
    "xpm": f'/* XPM */\nstatic char *x1[] = {{"{W} {H} 1 1",'.encode(),
    "svg": svg(f'width="{W // 16}pc" height="{H}"'),
    "svg-view-box": svg(f'width="100%" viewBox="0,0 {W} {H}"'),
    "svg-behind-a-mark": b"\xff\x0aAR" + svg(f'width="{W}" height="{H}"'),
}
SMALL = {
    **{kind: models.image(kind=kind, size=(16, 16)) for kind in "TIFF JPEG GIF BMP WEBP PCX PPM".split()},
    "SVG": svg('width="4mm" height="4mm"'),
    "XPM": b'/* XPM */\nstatic char *x[] = {"1 1 1 1",\n"a c #ff6600",\n"a"};\n',
}


def with_texture(program, content):
    return program.write({"m.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Kd t.img\n", "t.img": content})


@pytest.mark.parametrize("kind", HUGE)
def test_a_huge_image_is_refused_by_its_header(program, kind):
    message = program.run("--info", with_texture(program, HUGE[kind]), status=1).message
    assert f"t.img: {W}x{H} pixels is over the limit" in message


@pytest.mark.parametrize("kind", SMALL)
def test_a_small_image_is_read(program, kind):
    assert program.front(with_texture(program, SMALL[kind]), "--unlit")[50, 50] == pytest.approx(ORANGE, abs=3)


def noise(mode):
    """8 by 8 pixels. Lossy formats are compared with Pillow's own decoding, so noise suits them too."""
    colors = Image.fromarray(np.random.default_rng(1).integers(0, 256, (8, 8, 3), np.uint8))
    return colors.convert("L").convert(mode) if mode == "1" else colors.convert(mode)


ENCODINGS = [("PNG", mode, {}) for mode in "1 L P RGB RGBA LA".split()]
ENCODINGS += [("JPEG", mode, {"progressive": mode == "L"}) for mode in "L RGB CMYK".split()]
ENCODINGS += [("WEBP", "RGB", {"lossless": lossless}) for lossless in (False, True)]


@pytest.mark.parametrize("kind, mode, options", ENCODINGS)
def test_png_jpeg_and_webp_decode_as_in_pillow(program, kind, mode, options):
    file = io.BytesIO()
    noise(mode).save(file, kind, **options)
    picture = program.front(with_texture(program, file.getvalue()), "--unlit", "--filter=nearest")
    assert picture[28:75:6, 28:75:6, :3] == pytest.approx(np.array(Image.open(file).convert("RGB")), abs=1)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP"])
def test_a_texture_that_breaks_off_in_its_header_costs_a_warning(program, kind):
    file = io.BytesIO()
    noise("RGB").save(file, kind)
    cut = file.getvalue()[: 200 if kind == "JPEG" else 60]
    assert "t.img: cannot be read as an image" in program.run("--info", with_texture(program, cut)).message
