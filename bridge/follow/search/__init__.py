"""The ranked list: where in the whole library, and in which key, could the last seconds of playing be?"""
