"""Compiles main.proto in each folder that is listed on stdin, and prints protoc's errors for each, or null."""
import json
import os
import sys
import tempfile

from grpc_tools import protoc

WELL_KNOWN = os.path.join(os.path.dirname(protoc.__file__), "_proto")


def compile_folder(folder):
    # protoc writes to the file descriptor itself, past sys.stderr.
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        stderr = os.dup(2)
        os.dup2(errors.fileno(), 2)
        status = protoc.main(["protoc", f"-I{folder}", f"-I{WELL_KNOWN}", f"-o{os.devnull}", "main.proto"])
        os.dup2(stderr, 2)
        os.close(stderr)
        errors.seek(0)
        return errors.read() if status else None


json.dump([compile_folder(folder) for folder in json.load(sys.stdin)], sys.stdout)
