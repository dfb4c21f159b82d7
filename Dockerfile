FROM python:3.11-slim

COPY . /src
RUN pip install --no-cache-dir -c /src/constraints.txt /src \
    && rm -r /src \
    && useradd --uid 10001 --create-home eocbot \
    && install -d -o eocbot -g eocbot -m 0700 /data

USER eocbot
WORKDIR /data
ENV EOCBOT_DATA_DIR=/data EOCBOT_HTTP_HOST=0.0.0.0 EOCBOT_HTTP_PORT=8080 PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['EOCBOT_HTTP_PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]

ENTRYPOINT ["eocbot"]
CMD ["run"]
