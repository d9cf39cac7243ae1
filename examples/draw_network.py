"""Draw a parity network with its terms: python examples/draw_network.py docs/images/network.png"""

import argparse

import qiskit_gpn as gpn

WHEEL = [*(("e", rim) for rim in "abcd"), ("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the network of a wheel with four spokes.")
    parser.add_argument("picture", nargs="?", default="network.png")
    picture = parser.parse_args().picture
    network = gpn.synthesize(WHEEL)
    gpn.draw_network(network, graph=WHEEL).savefig(picture, dpi=130)
    print(f"{picture}: {network.size} CX for {len(WHEEL)} edges")


if __name__ == "__main__":
    main()
