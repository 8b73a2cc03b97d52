# While the token is empty, the coordinator draws one and hands it to the other pods through the volume.
# Fill it in (openssl rand -hex 32) to let workers join that cannot read the volume.
apiVersion: v1
kind: Secret
metadata:
  name: diabat
stringData:
  token: ""
