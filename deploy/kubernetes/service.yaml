# Headless: it only gives each pod a name, such as diabat-0.diabat.
apiVersion: v1
kind: Service
metadata:
  name: diabat
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: diabat }
  ports:
    - { name: grpc, port: 7400 }
