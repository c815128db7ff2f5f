# Build it from the top of the repository. docs/teaching.md shows how to run it.
FROM python:3.11-slim
COPY pyproject.toml README.md LICENSE _config.yml _toc.yml /source/
COPY book /source/book
COPY vislab /source/vislab
RUN python -m pip install --no-cache-dir /source
ENV HOME=/tmp
USER nobody
ENTRYPOINT ["vislab"]
