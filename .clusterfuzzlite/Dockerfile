FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/classnom
COPY .clusterfuzzlite/build.sh $SRC/build.sh
WORKDIR $SRC/classnom
