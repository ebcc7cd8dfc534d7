"""Tiny ONNX models of the kinds that people have. Each says that red is the object."""
import numpy as np
from onnx import TensorProto, external_data_helper, helper, numpy_helper
from onnx.helper import make_node as node

RED = np.reshape([30, -30, 0], (1, 3, 1, 1))
SIDE = 96


def port(name, *shape, kind=TensorProto.FLOAT):
    return helper.make_tensor_value_info(name, kind, shape)


def constant(name, values, kind="float32"):
    return numpy_helper.from_array(np.asarray(values, kind), name)


def stored(name, values, folder, location):
    tensor = constant(name, values)
    (folder / location).write_bytes(tensor.raw_data)
    external_data_helper.set_external_data(tensor, str(location))
    tensor.ClearField("raw_data")
    return tensor


def decide(source="x", target="y"):
    return [node("Conv", [source, "w", "b"], ["odds"]), node("Sigmoid", ["odds"], [target])]


def save(file, nodes=None, weights=None, inputs=None, outputs=None, ir=8, opset=17):
    graph = helper.make_graph(
        nodes or decide(), "test", inputs or [port("x", 1, 3, SIDE, SIDE)],
        outputs or [port("y", 1, 1, SIDE, SIDE)],
        [constant("w", RED), constant("b", [-6])] if weights is None else weights)
    model = helper.make_model(graph, ir_version=ir, opset_imports=[helper.make_opsetid("", opset)])
    file.write_bytes(model.SerializeToString())
    return file


def recurrent(file, decision=None):
    """RobustVideoMatting's interface. Each state counts the runs, and fits one size alone."""
    nodes = [node("Identity", ["src"], ["fgr"]), node("Mul", ["src", "zero"], ["none"]),
             node("Add", ["none", "downsample_ratio"], ["ones"]),
             *(node("Add", [f"r{k}i", "ones"], [f"r{k}o"]) for k in range(1, 5)),
             *(decision or decide("src", "pha"))]
    old, new = ([port(f"r{k}{end}", "n", *(f"{side}{k}{end}" for side in "chw"))
                 for k in range(1, 5)] for end in "io")
    return save(file, nodes, [constant("w", RED), constant("b", [-6]), constant("zero", 0)],
                [port("src", "n", 3, "h", "w"), *old, port("downsample_ratio", 1)],
                [port("fgr", "n", 3, "h", "w"), port("pha", "n", 1, "h", "w"), *new])


def classes(file, last="Identity", kind=TensorProto.FLOAT, **attributes):
    """Of 21 classes, 15 is red."""
    number = np.arange(21)
    return save(file, [node("Conv", ["x", "w", "b"], ["odds"]),
                       node(last, ["odds"], ["y"], **attributes)],
                [constant("w", RED * (number == 15)[:, None, None, None]),
                 constant("b", np.where(number == 0, 0, np.where(number == 15, -6, -30)))],
                outputs=[port("y", 1, "k", SIDE, SIDE, kind=kind)])


def half(file):
    kind = TensorProto.FLOAT16
    return save(file, None, [constant("w", RED, "float16"), constant("b", [-6], "float16")],
                [port("x", 1, 3, SIDE, SIDE, kind=kind)], [port("y", 1, 1, SIDE, SIDE, kind=kind)])


def eight_bits(file):
    kind = TensorProto.UINT8
    nodes = [node("Cast", ["x"], ["f"], to=TensorProto.FLOAT), *decide("f", "p"),
             node("Mul", ["p", "top"], ["levels"]), node("Cast", ["levels"], ["y"], to=kind)]
    return save(file, nodes,
                [constant("w", RED / 255), constant("b", [-6]), constant("top", 255.5)],
                [port("x", 1, 3, SIDE, SIDE, kind=kind)], [port("y", 1, 1, SIDE, SIDE, kind=kind)])


def interleaved(file, *shape):
    return save(file, [node("Transpose", ["x"], ["planes"], perm=[0, 3, 1, 2]), *decide("planes")],
                inputs=[port("x", *shape)], outputs=[port("y", "n", "k", "rows", "columns")])


def second(file):
    return save(file,
                [node("Identity", ["x"], ["rgb"]), *decide(), node("Neg", ["odds"], ["minus"]),
                 node("Sigmoid", ["minus"], ["rest"])],
                outputs=[port("rgb", 1, 3, SIDE, SIDE), port("y", 1, 1, SIDE, SIDE),
                         port("rest", 1, 1, SIDE, SIDE)])


def external(file, location):
    return save(file, weights=[stored("w", RED, file.parent, location), constant("b", [-6])])


def greedy(file, count, *shape):
    """It makes `count` tensors of that shape, which are all needed at once."""
    nodes = [node("ReduceMax", ["x"], ["top"], keepdims=0),
             *(node("Add", ["top", f"k{k}"], [f"s{k}"]) for k in range(count)),
             *(node("Expand", [f"s{k}", "shape"], [f"t{k}"]) for k in range(count)),
             node("Max", [f"t{k}" for k in range(count)], ["y"])]
    weights = [constant("shape", shape, "int64"), *(constant(f"k{k}", k) for k in range(count))]
    return save(file, nodes, weights, outputs=[port("y", "n", "k", "h", "w")])
