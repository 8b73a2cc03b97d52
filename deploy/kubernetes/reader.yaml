# A pod that only mounts the volume, since nothing can be copied out of the Job's pods once they have ended.
#   kubectl apply -f reader.yaml && kubectl wait --for=condition=Ready pod/diabat-reader
#   kubectl cp diabat-reader:/mnt/runs/calculation calculation.run && kubectl delete -f reader.yaml
apiVersion: v1
kind: Pod
metadata:
  name: diabat-reader
spec:
  restartPolicy: Never
  terminationGracePeriodSeconds: 1
  automountServiceAccountToken: false
  securityContext:
    runAsNonRoot: true
    runAsUser: 1000
    runAsGroup: 1000
    seccompProfile: { type: RuntimeDefault }
  containers:
    - name: reader
      image: busybox:1.36
      command: [sleep, "86400"]
      resources:
        limits: { cpu: 500m, memory: 64Mi }
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: { drop: [ALL] }
      volumeMounts:
        - { name: runs, mountPath: /mnt/runs, readOnly: true }
  volumes:
    - name: runs
      persistentVolumeClaim: { claimName: diabat-runs }
