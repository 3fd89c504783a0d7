/* Bars, sparks and charts: from their numbers to the levels that a canvas draws. */
#pragma once

#include "template/pieces.h"
#include "text/canvas.h"

void graph_draw(struct canvas *canvas, struct block block, const struct piece *graph);
