# From the repository's root:
#   docker build -f deploy/Dockerfile -t backpass .
#   docker run -p 8080:8080 -e BACKPASS_API_KEY backpass
# With --build-arg MODEL=parakeet, the image has that model and serves it.

FROM node:22-slim AS build
# With a C compiler, the build adds the native kernels for the image's own architecture.
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev
WORKDIR /source
COPY . .
RUN npm ci && npm pack --ignore-scripts && tar -xzf backpass-*.tgz

FROM node:22-slim
# Only MP4, AAC and a few rarer formats need ffmpeg. Leave this step out for a much smaller image.
RUN apt-get update && apt-get install -y --no-install-recommends ffmpeg && rm -rf /var/lib/apt/lists/*
# The package holds its models, its kernels and its dependencies.
COPY --from=build /source/package /opt/backpass
ENV BACKPASS_CACHE=/var/cache/backpass
RUN install -d -o 1000 "$BACKPASS_CACHE"
USER 1000
ARG MODEL
ARG HF_ENDPOINT
RUN if [ "$MODEL" = parakeet ]; then node /opt/backpass/dist/server/cli/main.js model pull "$MODEL"; fi
ENV BACKPASS_MODEL=$MODEL
ENV BACKPASS_HOST=0.0.0.0
EXPOSE 8080
# With no shell or npm in between, SIGTERM reaches the server.
ENTRYPOINT ["node", "/opt/backpass/dist/server/cli/main.js"]
CMD ["serve"]
