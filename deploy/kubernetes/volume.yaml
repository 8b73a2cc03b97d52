# Holds the run directory, and outlives the Job. It needs a storage class that many nodes can mount at once.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: diabat-runs
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 10Gi }
