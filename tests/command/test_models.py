"""A user's own network."""
import numpy as np
import onnx
import pytest
from conftest import GOVOS, iou, read_masks, run
from onnx import helper, numpy_helper


def write_model(file, shape, gains=((4, -4, 0),), last="Sigmoid"):
    """Red against green, which tells the generated clip's object from its ground."""
    interleaved = shape[-1] == 3
    weights = np.array(gains, np.float32)[:, :, None, None]
    nodes = [helper.make_node("Transpose", ["in"], ["planes"],
                              perm=[0, 3, 1, 2] if interleaved else [0, 1, 2, 3]),
             helper.make_node("Conv", ["planes", "weights"], ["odds"]),
             helper.make_node(last, ["odds"], ["out"])]
    graph = helper.make_graph(
        nodes, "test", [helper.make_tensor_value_info("in", onnx.TensorProto.FLOAT, shape)],
        [helper.make_tensor_value_info("out", onnx.TensorProto.FLOAT, None)],
        [numpy_helper.from_array(weights, "weights")])
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)])
    model.ir_version = 7
    onnx.save(model, file)
    return file


def masks_with(clip, model, *settings):
    result = model.with_suffix(".masks")
    run(GOVOS, "segment", clip, "-o", f"{result}/", "--soft", "--force", "--model", model,
        *[word for setting in settings for word in ("--set", setting)])
    return read_masks(result)


def test_layout_size_and_output_are_read_alike(clip, soft_masks, tmp_path):
    usual = masks_with(clip, write_model(tmp_path / "a.onnx", [1, 3, 96, 128]))
    assert iou(usual > 127, soft_masks > 127) > 0.9 and (usual != soft_masks).any()
    for shape, gains, last, settings in [
            ([1, 96, 128, 3], [(4, -4, 0)], "Sigmoid", []),
            (["n", 3, 96, 128], [(0, 4, 0), (4, 0, 0)], "Identity", ["model-output=log-odds"]),
            ([1, 3, 96, 128], [(4 / 0.229, -4 / 0.224, 0)], "Sigmoid", ["model-deviation=1"])]:
        other = masks_with(clip, write_model(tmp_path / "b.onnx", shape, gains, last), *settings)
        assert np.abs(other - usual).max() <= 2


def test_a_model_that_finds_the_wrong_thing_does_no_harm(clip, soft_masks, tmp_path):
    model = write_model(tmp_path / "a.onnx", [1, 3, "rows", "columns"], [(-4, 4, 0)])
    assert iou(masks_with(clip, model) > 127, soft_masks > 127) > 0.98


def huge(file):
    with open(file, "wb") as stream:
        stream.truncate(2 ** 30 + 1)


@pytest.mark.parametrize("write, cause", [
    (lambda file: None, "is missing"), (lambda file: file.mkdir(), "not a file"),
    (lambda file: file.write_text("text"), "ONNX"), (lambda file: file.touch(), "ONNX"),
    (huge, "1 GiB"),
    (lambda file: write_model(file, [1, 1, 8, 8], [(1,)]), "1x3xHxW or 1xHxWx3"),
    (lambda file: write_model(file, [1, 3, 8, 8], [(1, 0, 0)] * 5), "gives 1x5x8x8"),
    (lambda file: write_model(file, [1, 3, 8, 8], [(4, 0, 0)], "Identity"), "log-odds")])
def test_a_wrong_file_is_an_error_that_says_what_was_expected(clip, write, cause, tmp_path):
    write(tmp_path / "mine.onnx")
    error = run(GOVOS, "segment", clip, "-o", "out.jsonl", "--model", "mine.onnx", cwd=tmp_path,
                status=1).stderr
    assert cause in error and "mine.onnx" in error and error.count("\n") == 1
