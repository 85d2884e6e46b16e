"""``python -m lecture_lib.classroom`` is ``copula-course``, for when that is not on the PATH."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
