# Names for a plot's points, which overlap neither each other nor the legend.

name_size <- 0.7

# Each name takes the nearest free place that hides the fewest `others`. Gives the `names` that
# found one, and their `boxes`. `key` is the legend's rectangle.
name_points <- function(x, y, names, others, key) {
  frame <- graphics::par("usr")
  is_shown <- x >= frame[1] & x <= frame[2] & y >= frame[3] & y <= frame[4]
  taken <- if (!is.null(key)) cbind(key$left, key$left + key$w, key$top - key$h, key$top)
  named <- integer(0)
  for (point in which(is_shown & !is.na(names) & nzchar(names))) {
    text <- quoted(names[point], quote = "")
    box <- free_box(x[point], y[point], text, others, taken)
    if (!is.null(box)) {
      level <- mean(box[3:4])
      end <- box[which.min(abs(box[1:2] - x[point]))]
      graphics::segments(x[point], y[point], end, level, col = plot_colours["neutral"])
      graphics::text(mean(box[1:2]), level, text, cex = name_size)
      taken <- rbind(taken, box, deparse.level = 0)
      named <- c(named, point)
    }
  }
  list(names = as.character(names[named]), boxes = taken)
}

# A box is its left, right, bottom and top. NULL if there is no room.
free_box <- function(x, y, text, others, taken) {
  frame <- graphics::par("usr")
  width <- graphics::strwidth(paste0(text, "o"), cex = name_size)
  height <- 1.6 * graphics::strheight("M", cex = name_size)
  places <- expand.grid(side = c(-1, 1), across = 1:4, up = -10:10)
  centres <- x + places$side * (width / 2 + places$across^2 * diff(frame[1:2]) / 60)
  levels <- y + places$up * height
  boxes <- cbind(centres - width / 2, centres + width / 2, levels - height / 2, levels + height / 2)
  meets <- function(box, left, right, bottom, top) {
    sum(box[1] < right & box[2] > left & box[3] < top & box[4] > bottom)
  }
  margin <- graphics::strwidth("o", cex = name_size) / 2
  costs <- apply(boxes, 1, function(box) {
    is_inside <- all(box[c(1, 3)] >= frame[c(1, 3)], box[c(2, 4)] <= frame[c(2, 4)])
    if (!is_inside || meets(box, taken[, 1], taken[, 2], taken[, 3], taken[, 4]) > 0) {
      return(Inf)
    }
    meets(box, others$x - margin, others$x + margin, others$y - height / 4, others$y + height / 4)
  })
  costs <- 5 * costs + abs(places$up) + places$across^2
  if (min(costs) < Inf) boxes[which.min(costs), ]
}
