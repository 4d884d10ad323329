version: 1
extends: x32
title: Midas M32
