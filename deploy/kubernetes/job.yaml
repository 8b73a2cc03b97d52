# Every pod runs the same command. Index 0 coordinates, and the others find it by its name under the Service.
apiVersion: batch/v1
kind: Job
metadata:
  name: diabat
spec:
  completionMode: Indexed
  completions: 3 # The number of pods. kustomization.yaml copies it to parallelism and DIABAT_RANKS.
  parallelism: 3
  backoffLimit: 50
  podFailurePolicy:
    rules:
      # An eviction is no fault of the job, and its replacement resumes.
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
      # A failed calculation or bad input would only repeat. Kills are retried, up to backoffLimit.
      - action: FailJob
        onExitCodes: { containerName: diabat, operator: In, values: [1, 2] }
      # A pod that was stopped, waited in vain for index 0, or was a second index 0 has lost nothing.
      - action: Ignore
        onExitCodes: { containerName: diabat, operator: In, values: [75] }
  successPolicy:
    rules:
      - succeededIndexes: "0"
  template:
    metadata:
      labels: { app.kubernetes.io/name: diabat }
    spec:
      subdomain: diabat
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: diabat
          image: diabat
          command: [diabat, run, /mnt/job/calculation.yaml]
          args:
            [
              --out,
              /mnt/runs/calculation,
              --listen,
              "0.0.0.0:7400",
              --advertise,
              diabat-0.diabat,
              --threads,
              $(THREADS),
            ]
          env:
            - name: THREADS
              valueFrom:
                resourceFieldRef: { resource: limits.cpu, divisor: "1" }
            - name: DIABAT_RANKS
              value: "3"
            - name: DIABAT_TOKEN
              valueFrom:
                secretKeyRef: { name: diabat, key: token }
          ports:
            - { name: grpc, containerPort: 7400 }
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { cpu: "2", memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: calculation, mountPath: /mnt/job, readOnly: true }
            - { name: runs, mountPath: /mnt/runs }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: calculation
          configMap: { name: diabat-calculation }
        - name: runs
          persistentVolumeClaim: { claimName: diabat-runs }
        - name: scratch
          emptyDir: {}
