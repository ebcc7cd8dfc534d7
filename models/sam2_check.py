#!/usr/bin/env python3
"""Usage: sam2_check.py FOLDER PICTURE PICTURE X,Y,X,Y

Compares the graphs that sam2.py has put into FOLDER with the `transformers` implementation. Each
outlines what is in that box of the first picture, given in shares, and finds it in the second.
"""
import sys
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
import torch
from PIL import Image
from transformers import Sam2VideoConfig, Sam2VideoModel

from graph import Array
from sam2_encoder import CELLS, SIDE

SOURCE = {"pretrained_model_name_or_path": "facebook/sam2.1-hiera-tiny",
          "revision": "de431c4043854a71d8101e17995dfe596bf101a5"}
Steps = dict[str, Array]


def load_reference() -> Any:
    config = Sam2VideoConfig.from_pretrained(**SOURCE)
    config.image_size = config.prompt_encoder_config.image_size = SIDE
    config.memory_attention_rope_feat_sizes = [CELLS, CELLS]
    config.vision_config.backbone_feature_sizes = [[CELLS * k] * 2 for k in (4, 2, 1)]
    return Sam2VideoModel.from_pretrained(**SOURCE, config=config).eval()


def by_transformers(pictures: list[Array], box: Array) -> Steps:
    model = load_reference()
    mean, deviation = torch.tensor([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]])[..., None, None]
    (first, places), (second, _) = (
        model.get_image_features((torch.tensor(picture) / 255 - mean) / deviation)[:2]
        for picture in pictures)

    def decode(features: list[Any], tokens: Any, **prompts: Any) -> Any:
        planes = [rows.reshape(CELLS * k, CELLS * k, 1, -1).permute(2, 3, 0, 1)
                  for rows, k in zip([*features[:2], tokens], (4, 2, 1))]
        return model._single_frame_forward(image_embeddings=planes, **prompts)

    model.mask_decoder.dynamic_multimask_via_stability = False
    prompted = decode(first, first[2] + model.no_memory_embedding, multimask_output=False,
                      input_points=torch.tensor(box * SIDE - 0.5)[None, None],
                      input_labels=torch.tensor([[[2, 3]]]))
    memory, place = model._encode_new_memory(first[2], prompted.high_res_masks,
                                             prompted.object_score_logits[0], False)
    pointers, times = model._process_object_pointers([3], [prompted.object_pointer[0]], 16, 1,
                                                     256, "cpu")
    attended = model.memory_attention(
        second[2], torch.cat([memory.float(), memory.float(), pointers]), places[2],
        torch.cat([place + model.memory_temporal_positional_encoding[k] for k in (6, 0)] + [times]),
        len(pointers))
    recalled = decode(second, attended)
    steps = {"fine": first[0], "middle": first[1], "tokens": first[2], "memory": memory,
             "prompted": prompted.pred_masks, "pointer": prompted.object_pointer,
             "recalled": recalled.pred_masks, "qualities": recalled.iou_scores,
             "presence": recalled.object_score_logits}
    return {name: value.float().numpy() for name, value in steps.items()}


def by_graphs(folder: Path, ending: str, pictures: list[Array], box: Array, best: int) -> Steps:
    """`best` is the reference's choice among the answers, whose qualities may be nearly equal."""

    def run(name: str, *inputs: Any) -> Any:
        session = onnxruntime.InferenceSession(folder / f"sam2-{name}.onnx")
        return session.run(None, {port.name: np.array(value, np.float32)
                                  for port, value in zip(session.get_inputs(), inputs)})

    first, second = (run(f"encoder{ending}", picture) for picture in pictures)
    prompted, _, pointers, _ = run("decoder", *first, box, [2, 3])
    memory, = run("memoriser", first[0], prompted[:, :1])
    attended, = run(f"attention{ending}", second[0], [memory, memory], [0, 1], pointers[:1], [3])
    recalled, qualities, _, presence = run("decoder", attended, *second[1:], [[0, 0]], [4])
    return {"tokens": first[0], "middle": first[1], "fine": first[2], "memory": memory,
            "prompted": prompted[0, 0], "pointer": pointers[0], "qualities": qualities[0, 1:],
            "recalled": recalled[0, 1 + best], "presence": presence}


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    torch.set_grad_enabled(False)
    pictures = [np.array(Image.open(file).convert("RGB").resize((SIDE, SIDE)), np.float32)
                .transpose(2, 0, 1)[None] for file in sys.argv[2:4]]
    box = np.array(sys.argv[4].split(","), np.float32).reshape(2, 2)
    expected = by_transformers(pictures, box)
    best = int(expected["qualities"].argmax())
    failures = []
    # The memoriser has 8-bit weights in both, and the steps before it do not depend on that.
    for ending, most in (("-float", 1e-3), ("", 0.05)):
        for name, value in by_graphs(Path(sys.argv[1]), ending, pictures, box, best).items():
            truth = expected[name].reshape(value.shape)
            error = np.square(value - truth).sum() / np.square(truth).sum()
            print(f"{name}{ending}: the error has {error:.1e} of the energy")
            if not error < most:
                failures.append(name + ending)
    if failures:
        sys.exit(f"These differ too much: {', '.join(failures)}.")


if __name__ == "__main__":
    main()
